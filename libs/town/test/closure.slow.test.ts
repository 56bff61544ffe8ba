import { afterAll, expect, it } from 'vitest';
import { groupsOf } from '#collections';
import { loadNetwork } from '#inputs';
import { outageFromClosure, parseClosure } from '#outages';
import { Planner } from '#planning';
import { planningSchema } from '#settings';
import { scratchDir } from '#testing/processes';
import { HOUR, parseTime } from '#time';
import { generateTown, writeTown } from '#town';

const town = await writeTown(generateTown({ date: '20280229', timeZone: 'America/New_York' }), scratchDir());
const network = await loadNetwork('town', town.inputs);
const { timetable } = network;
const planner = new Planner(network, planningSchema.parse({ threads: 1, search: { effort: 0.05 } }));
afterAll(() => planner.close());

const at = (time) => parseTime(`2028-02-29T${time}`, town.timeZone);

it('loads with nothing skipped or assumed', () => {
  expect(network).toMatchObject({ assumptions: [], opportunityName: 'jobs', hasResidents: true, hasRoadMap: true });
  expect(network.riders).toMatchObject({ kind: 'journeys', name: 'made-up-riders.csv' });
});

it('gives every trip a block that one vehicle can run', () => {
  for (const trips of groupsOf(timetable.trips, (trip) => trip.blockId)) {
    const times = trips
      .sort((a, b) => a.startTimes[0] - b.startTimes[0])
      .flatMap(({ startTimes: [start], timing }) => [start, start + timing.arrivals.at(-1)]);
    expect(times).toEqual(times.toSorted((a, b) => a - b));
    expect(times.at(-1) - times[0]).toBeLessThan(24 * HOUR);
    expect(trips.map(({ directionId }) => directionId)).toEqual(trips.map((_, turn) => turn % 2));
  }
});

it('runs every line in every hour of the day, and twice as much at rush hour as at night', () => {
  const departures = Array.from({ length: 24 }, (_, hour) => {
    const from = at('00:00') + hour * HOUR;
    return timetable.runsDuring({ from, until: from + HOUR }).filter(({ start }) => start >= from);
  });
  for (const runs of departures) expect(new Set(runs.map(({ pattern }) => pattern.route)).size).toBe(timetable.routes.length);
  expect(departures[8].length).toBeGreaterThan(2 * departures[2].length);
});

it.each(['07:00', '01:00'])('loses much when its railway closes at %s, and wins some back with no spare bus', async (time) => {
  const window = { from: at(time), until: at(time) + 3 * HOUR };
  const outage = outageFromClosure(timetable, parseClosure(timetable, town.railRouteId), {
    start: window.from,
    end: window.until,
  });
  const { plan } = await planner.plan({ outages: [outage], window, now: window.from - HOUR });
  expect(plan.baselines.nothing.shareOfNormal).toBeLessThan(0.9);
  expect(plan.outcome.restored).toBeGreaterThan(0.15);
  expect(plan.outcome.busesTold).toBeGreaterThan(0);
});
