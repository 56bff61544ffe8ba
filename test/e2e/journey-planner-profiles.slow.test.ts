import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { loadTimetable, type ScheduledRun } from '#schedule';
import { inputsSchema } from '#settings';
import { findMotis, type Ride } from '#testing/motis';
import { findOtp } from '#testing/otp';
import { lacksShared, shared } from '#testing/shared';
import { at, during, FEED, writeFeed } from '#testing/timetable';
import { serve } from '#testing/timetable-archives';
import { addColumns, between, closed, newTrip, planOf, runRef } from '../../libs/publishing/test/support.js';
import { publish, writeFiles, type Published } from './publish.js';

const [askMotis, startOtp] = [await findMotis(), await findOtp()];
const DATES: [string, string] = ['2026-09-14', '2026-09-17'];

// Line 2 is there because nigiri looks only towards stops that the timetable itself leads to.
const gtfs = writeFeed(`
  rail R at 08:00 08:40 one-way:  A 0, B 4, C 8, D 12, E 16
  rail R at 08:20 09:00 one-way:  E 0, D 4, C 8, B 12, A 16
  bus  1 at 08:00 08:40 one-way:  X 0, Y 6
  bus  1 at 08:20 09:00 one-way:  Y 0, X 6
  bus  2 at 12:00 one-way:        Y 0, P 6
`);
addColumns(gtfs, 'trips.txt', 'block_id,wheelchair_accessible', ([route]) => `${route},1`);
addColumns(gtfs, 'stops.txt', 'wheelchair_boarding', () => '1');
const timetable = await loadTimetable([gtfs]);
const town = await writeFiles({
  timetable,
  outages: [closed(timetable, 'R:C', between('07:00', '08:50'))],
  plan: planOf({
    cancelled: [{ ...runRef(timetable, '1-0-0800'), replacedBy: 'longer' }],
    added: [newTrip('longer', '1', 'X 08:00, Y 08:06, P 08:12')],
  }),
  window: during('07:00', '10:00'),
});
const ride = (from: string, leaves: string, to: string, arrives: string) => ({
  from,
  to,
  leaves: at(leaves),
  arrives: at(arrives),
});

/** How many of a profile's new trips MOTIS does not ride, and how many trips it loses that the feed does not mention. */
async function lossesIn({ timetable, window, updatesOf, feedPath }: Published, source: string, dates: [string, string]) {
  const [{ name }] = timetable.feeds;
  const wholeOf = ({ pattern, timing, start }: ScheduledRun): Ride => {
    const first = pattern.canBoard.indexOf(true);
    const last = pattern.stops.findLastIndex((stop, position) => pattern.canAlight[position] && stop !== pattern.stops[first]);
    const [from, to] = [first, last].map((position) => timetable.stops[pattern.stops[position]].id);
    return { from, to, leaves: start + timing.departures[first], arrives: start + timing.arrivals[last] };
  };
  const runs = timetable.runsDuring(window);
  const scheduled = runs.map(wholeOf);
  const profiles = ['standard', 'motis'];
  const addedIn = (profile: string): Ride[] =>
    updatesOf(name, profile)
      .filter(({ trip }) => trip.scheduleRelationship === 'NEW')
      .map(({ stopTimeUpdate: stops }) => {
        const first = stops.find((stop) => stop.stopTimeProperties?.pickupType !== 'NONE');
        const last = stops.findLast((stop) => stop.stopTimeProperties?.dropOffType !== 'NONE' && stop.stopId !== first.stopId);
        return { from: first.stopId, to: last.stopId, leaves: first.departure.time, arrives: last.arrival.time };
      });
  const [usual, ...answers] = await askMotis!(source, dates, [
    { rides: scheduled },
    ...profiles.map((profile) => ({ feed: feedPath(name, profile), rides: [...scheduled, ...addedIn(profile)] })),
  ]);
  expect(usual.offered.filter(Boolean).length).toBeGreaterThan(0.95 * runs.length);
  const [standard, motis] = answers.map(({ offered, failures }, index) => {
    const mentioned = new Set(updatesOf(name, profiles[index]).map(({ trip }) => trip.tripId));
    const lost = runs.filter(({ trip }, position) => usual.offered[position] && !offered[position] && !mentioned.has(trip.id));
    const added = offered.slice(runs.length);
    return { failures, lost: lost.length, added: added.length, notRidden: added.filter((isOffered) => !isOffered).length };
  });
  return { standard, motis };
}

describe.skipIf(!askMotis)('MOTIS’s router', () => {
  it('loses the rest of a block in the standard profile, and nothing in its own', async () => {
    expect(await lossesIn(town, gtfs, DATES)).toMatchObject({
      standard: { lost: 4 },
      motis: { failures: 0, lost: 0, notRidden: 0 },
    });
  });

  it('carries nobody across a cut in its own profile, though a block joins the trains', async () => {
    const rides = [ride('A', '08:00', 'D', '08:24'), ride('A', '08:00', 'B', '08:04'), ride('D', '08:12', 'E', '08:16')];
    const answers = await askMotis!(
      gtfs,
      DATES,
      ['standard', 'motis'].map((profile) => ({ feed: town.feedPath(FEED, profile), rides })),
    );
    expect(answers.map(({ offered }) => offered)).toEqual([
      [true, true, true],
      [false, true, true],
    ]);
  });

  it.skipIf(lacksShared())(
    'rides every new trip and loses no other in Strasbourg with tram A closed',
    { timeout: 600_000 },
    async () => {
      const inputs = inputsSchema.parse({ gtfs: [shared('street', 'strasbourg', 'gtfs.zip')] });
      const published = await publish(inputs, 'A-1581', '2026-01-15T07:00', '2026-01-15T11:00', { area: { radiusKm: 8 } }, false);
      const losses = await lossesIn(published, inputs.gtfs[0], ['2026-01-14', '2026-01-17']);
      expect(losses.motis).toMatchObject({ failures: 0, lost: 0, notRidden: 0 });
      expect(losses.motis.added).toBeGreaterThan(0);
    },
  );
});

it.skipIf(!startOtp)(
  'OpenTripPlanner gives a wheelchair user the new trips, and in its own profile shows no extended bus as cancelled',
  { timeout: 600_000 },
  async () => {
    let profile = 'standard';
    const url = await serve((request, response) =>
      response.end(readFileSync(request.url === '/alerts' ? town.path(`${FEED}.alerts.pb`) : town.feedPath(FEED, profile))),
    );
    const otp = await startOtp!({ gtfs, dates: DATES, tripUpdatesUrl: `${url}/trips`, alertsUrl: `${url}/alerts` });
    const states = async (from: string, to: string, wheelchair: boolean) =>
      (await otp.journeys(from, to, at('07:55'), { wheelchair })).map((legs) => legs.map((leg) => leg.realtimeState).join());
    const polling = { timeout: 120_000, interval: 500 };

    await expect.poll(() => states('D', 'E', false), polling).toEqual(['ADDED']);
    expect(await states('D', 'E', true)).toEqual(['ADDED']);
    expect(await states('X', 'P', true)).toEqual(['ADDED']);
    expect(await otp.departures('X', at('07:55'))).toEqual(['ADDED', 'CANCELED']);

    profile = 'otp';
    await expect.poll(() => states('X', 'P', true), polling).toEqual(['MODIFIED']);
    expect(await otp.departures('X', at('07:55'))).toEqual(['MODIFIED']);
    expect(await states('D', 'E', true)).toEqual(['ADDED']);
  },
);
