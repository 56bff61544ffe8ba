import { expect, test } from 'vitest';
import { PlanningCancelled } from '#planning';
import { during, near } from '#testing/timetable';
import { townNetwork } from '#testing/timetable-network';
import { closed, EVE, inShort, JOBS, LINES, MORNING, PLACES, plannerOf, respond, town, unmet } from './respond.js';

const network = await town();
const wholeLine = closed(network, 'R');
const touched = (plan) => plan.lines.map(({ route }) => route.name).sort();

test('a protected line keeps every trip', async () => {
  const plan = await respond(network, wholeLine, {}, { overrides: { protectedRoutes: ['2'] } });
  expect([...plan.buses.cancelled, ...plan.buses.retimed].filter(({ routeId }) => routeId === '2')).toEqual([]);
});

test('a protected line that does not exist is an error, not a line left open', async () => {
  await expect(respond(network, wholeLine, { limits: { protectedRoutes: ['99'] } })).rejects.toThrow(
    'No bus route has the id "99"',
  );
});

test('no more lines are touched than the limit allows', async () => {
  expect(touched(await respond(network, wholeLine, { limits: { linesTouched: 1 } }))).toEqual(['2']);
  const shuttlesOnly = await respond(network, wholeLine, { limits: { linesTouched: 0, extraBuses: 4 } });
  expect(inShort(shuttlesOnly)).toMatch(/^shuttle[^;]*(; shuttle[^;]*)*$/);
});

test('a line keeps the share of its departures that the settings ask for', async () => {
  const plan = await respond(network, wholeLine, { limits: { keepDepartures: 0.75 } });
  const gone = plan.buses.cancelled.filter(({ routeId, replacedBy }) => routeId === '2' && !replacedBy);
  // Five hours of a trip every four minutes, both ways.
  expect(gone.length).toBeGreaterThan(0);
  expect(gone.length).toBeLessThanOrEqual(150 / 4 + 1);
});

test('no tile ends further below doing nothing than the limit', async () => {
  const places = { ...PLACES, P: near('A', 7000, 'north') };
  const dependent = await townNetwork(LINES, places, { jobs: { ...JOBS, Q: 800 } });
  const within = (worstTileLoss) => respond(dependent, closed(dependent, 'R'), { limits: { worstTileLoss } });
  expect((await within(0.5)).outcome.worstTileChange).toBeLessThan(-0.02);
  expect((await within(0.02)).outcome.worstTileChange).toBeGreaterThanOrEqual(-0.02);
});

test('kilometres can be forbidden, even with buses to spare', async () => {
  const { outcome } = await respond(network, wholeLine, { limits: { extraBuses: 8, allowAddedKilometres: false } });
  // The limit is on the whole outage. Its peak may differ by a trip or so.
  expect([outcome.unmetLimits, outcome.extraKmPerHour < 8]).toEqual([[], true]);
  expect(outcome.restored).toBeGreaterThan(0.2);
});

test("one operator's buses do not run another's trips", async () => {
  const two = await town(LINES.replace('bus 2 every 4', 'bus 2 every 4 agency other'));
  const { buses } = await respond(two, closed(two, 'R'), { limits: { extraBuses: 2 } });
  const operators = buses.blocks.map(({ duties }) => new Set(duties.map(({ routeId }) => routeId === '2')).size);
  expect(new Set(operators)).toEqual(new Set([1]));
});

test('with under a day of notice, no more buses are told than the limit', async () => {
  const within = (busesTold, now) => respond(network, wholeLine, { limits: { busesTold, extraBuses: 2 } }, { now });
  expect((await within(3, MORNING.from)).outcome).toMatchObject({ busesTold: 3, unmetLimits: [] });
  expect((await within(3, EVE)).outcome.busesTold).toBeGreaterThan(3);
});

test('when no plan helps, it names the limit in the way and what lifting it would win', async () => {
  const plan = await respond(network, wholeLine, { limits: { protectedRoutes: ['1', '2'] } });
  expect(plan.summary[0]).toMatch(/^No bus is changed: .* limits\.protectedRoutes and limits\.extraBuses\.$/);
  expect(plan.whatIfs.find(({ setting }) => setting === 'limits.protectedRoutes').restored).toBeGreaterThan(0.3);
});

test('stations that no bus can reach are named', async () => {
  const plan = await respond(network, wholeLine, { limits: { linesTouched: 0 } });
  expect(unmet(plan)).toEqual(['coverage']);
  expect(plan.summary.join(' ')).toContain('4 closed stations have no bus within 500 m');
});

test('an outage too short to be worth it, or of unknown extent, moves no bus', async () => {
  for (const outage of [closed(network, 'R', during('08:00', '08:20')), { ...wholeLine, extent: 'unknown' }]) {
    expect((await respond(network, outage)).buses.blocks).toEqual([]);
  }
});

test('past the deadline the best plan so far goes out', async () => {
  const planner = plannerOf(network, { search: { deadlineSeconds: 1e-9 }, limits: { extraBuses: 4 } });
  const { plan, overran } = await planner.plan({ outages: [wholeLine], window: MORNING, now: EVE });
  planner.close();
  expect(overran).toBe(true);
  expect(plan.outcome.restored).toBeGreaterThanOrEqual(plan.baselines.replacement.restored);
  expect(plan.outcome.restored).toBeGreaterThan(0);
});

test('a search can be cancelled part-way, and the planner then answers as if it had not been', async () => {
  const planner = plannerOf(network);
  const request = { outages: [wholeLine], window: MORNING, now: EVE };
  let asked = 0;
  await expect(planner.plan(request, { isCancelled: () => ++asked > 6 })).rejects.toThrow(PlanningCancelled);
  expect((await planner.plan(request)).plan).toEqual(await respond(network, wholeLine));
  planner.close();
});

test('a timetable that has run out is an error, not a closure that takes no train away', async () => {
  const window = during('2031-03-04 07:00', '2031-03-04 12:00');
  await expect(respond(network, closed(network, 'R', window), {}, { window })).rejects.toThrow(
    "outside the timetable's calendar",
  );
});
