import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { loadTimetable, type ScheduledRun, type Timetable } from '#schedule';
import { inputsSchema } from '#settings';
import { scratchDir } from '#testing/processes';
import { lacksShared, shared } from '#testing/shared';
import { findValidators } from '#testing/validators';
import { clockTime, HOUR } from '#time';
import { generateTown, writeTown } from '#town';
import { publish, type Published } from './publish.js';

const validators = await findValidators();

const ofKind = (updates, kind: string) => updates.filter(({ trip }) => trip.scheduleRelationship === kind);

function callsOf(timetable: Timetable, { pattern, timing, start, trip }: ScheduledRun) {
  return pattern.stops.map((stop, i) => ({
    stopId: timetable.stops[stop].id,
    time: start + timing.departures[i],
    sequence: trip.sequences[i],
  }));
}

/** Where and when each vehicle starts and ends. Times on the way may differ by the seconds that make them rise. */
function journeysIn({ window }: Published, vehicles: { stopId: string; time: number }[][]) {
  return vehicles
    .filter(([first]) => first.time >= window.from && first.time < window.until)
    .map((calls) => `${calls[0].time} ${calls[0].stopId} to ${calls[calls.length - 1].stopId}`)
    .sort();
}

/** A rider must get the same vehicles from the trip updates as from the patched GTFS. */
async function expectFormatsToAgree(published: Published, feed: string) {
  const { timetable, window } = published;
  const updates = published.updatesOf(feed);
  const byRun = new Map(
    updates.map((update) => [`${update.trip.tripId} ${update.trip.startDate} ${update.trip.startTime}`, update]),
  );
  const timed = ({ stopTimeUpdate }) => stopTimeUpdate.map(({ stopId, departure }) => ({ stopId, time: departure.time }));
  const scheduled = timetable.runsDuring(window).flatMap((run) => {
    if (run.trip.feed !== feed) return [];
    const update = byRun.get(`${run.trip.id} ${run.serviceDate} ${run.trip.frequency && clockTime(run.startTime)}`);
    if (update?.trip.scheduleRelationship === 'CANCELED') return [];
    if (update?.stopTimeUpdate[0].departure) return [timed(update)];
    return [
      callsOf(timetable, run).filter(({ sequence }) => !update?.stopTimeUpdate.some((stop) => stop.stopSequence === sequence)),
    ];
  });
  const patched = await loadTimetable([published.path(`${feed}.patched-gtfs.zip`)]);
  const fromPatch = patched.runsDuring(window).map((run) => callsOf(patched, run));
  expect(journeysIn(published, fromPatch)).toEqual(journeysIn(published, [...scheduled, ...ofKind(updates, 'NEW').map(timed)]));
}

describe.skipIf(!validators)('outside validators, on the demo town', () => {
  it.each(['R1', 'R1:R1-3..R1-4'])(
    'find no error in the feeds or the patched GTFS when %s closes',
    async (closure) => {
      const { inputs } = await writeTown(generateTown({ date: '20260915' }), scratchDir());
      const { path, feedPath, window, updatesOf } = await publish(inputs, closure, '2026-09-15T07:00', '2026-09-15T09:00', {});
      const errorsIn = (profile: string) => {
        const tripUpdates = feedPath('gtfs', profile);
        return validators!.realtimeErrors(inputs.gtfs[0], { tripUpdates, alerts: path('gtfs.alerts.pb') }, window.from);
      };
      const newTrips = ofKind(updatesOf('gtfs'), 'NEW');
      expect(newTrips.filter(({ trip }) => trip.routeId !== 'R1').length).toBeGreaterThan(0);
      // The validator does not know NEW, and reports each such trip as missing from the timetable.
      expect(await Promise.all(['standard', 'legacy', 'conservative'].map(errorsIn))).toEqual([
        { E003: newTrips.length },
        {},
        {},
      ]);
      expect(await validators!.staticErrors(path('gtfs.patched-gtfs.zip'), '2026-09-15')).toEqual({});
    },
    900_000,
  );
});

describe('a planned outage through the night', () => {
  it.each([
    ['across midnight', '2026-09-15', '2026-09-16', 9],
    ['while the clocks go back', '2026-10-24', '2026-10-25', 10],
    ['while the clocks go forward', '2026-03-28', '2026-03-29', 8],
  ])('%s has new trips on both service dates, and no train at the closed station', async (_, evening, morning, hours) => {
    const { inputs } = await writeTown(generateTown({ scale: 0.3, date: evening.replaceAll('-', '') }), scratchDir());
    const published = await publish(inputs, 'R1:R1-2', `${evening}T22:00`, `${morning}T07:00`, { limits: { extraBuses: 3 } });
    const { window, path, updatesOf } = published;
    expect(window.until - window.from).toBe(hours * HOUR);
    const buses = ofKind(updatesOf('gtfs'), 'NEW').filter(({ trip }) => trip.routeId !== 'R1');
    expect(new Set(buses.map(({ trip }) => trip.startDate))).toEqual(
      new Set([evening, morning].map((day) => day.replaceAll('-', ''))),
    );
    await expectFormatsToAgree(published, 'gtfs');

    const patched = await loadTimetable([path('gtfs.patched-gtfs.zip')]);
    const calls = patched
      .runsDuring(window, new Set([patched.routes.find(({ id }) => id === 'R1')!.index]))
      .flatMap((run) => callsOf(patched, run));
    const meanwhile = calls.filter(({ time }) => time >= window.from && time < window.until);
    expect(meanwhile.length).toBeGreaterThan(0);
    expect(meanwhile.filter(({ stopId }) => stopId.startsWith('R1-2'))).toEqual([]);
  });
});

describe.skipIf(lacksShared())('real cities', () => {
  /** Two hours of the city's own case, over a smaller area. */
  function publishCase(name: string) {
    const { gtfs, route, date, measure, centre } = JSON.parse(readFileSync(shared('cities', 'cases.json'), 'utf8'))[name];
    const [lat, lon] = centre.split(',').map(Number);
    const inputs = inputsSchema.parse({ gtfs: gtfs.map((file) => shared('cities', name, file)) });
    const until = clockTime((parseInt(measure[0]) + 2) * HOUR);
    const planning = { area: { centre: { lat, lon }, radiusKm: 5 }, limits: { extraBuses: 5 } };
    return publish(inputs, route, `${date}T${measure[0]}`, `${date}T${until}`, planning);
  }

  it('publish rail and bus each in its own feed, with its own stops: porto-alegre', async () => {
    const published = await publishCase('porto-alegre');
    const { timetable, updatesOf } = published;
    expect(ofKind(updatesOf('rail'), 'CANCELED').length).toBeGreaterThan(0);
    expect(new Set(updatesOf('rail').map(({ trip }) => trip.routeId))).toEqual(new Set(['LINHA1']));
    const stopIds = ofKind(updatesOf('bus'), 'NEW').flatMap(({ stopTimeUpdate }) => stopTimeUpdate.map(({ stopId }) => stopId));
    expect(stopIds.length).toBeGreaterThan(0);
    expect(stopIds.filter((id) => !timetable.findStop('bus', id))).toEqual([]);
    for (const feed of ['rail', 'bus']) await expectFormatsToAgree(published, feed);
  }, 900_000);

  it.each([
    ['sao-paulo', 'rail'],
    ['mexico-city', 'gtfs'],
  ])(
    'name each frequency-based run by its start time, warn, and patch it out: %s',
    async (name, railFeed) => {
      const published = await publishCase(name);
      const cancelled = ofKind(published.updatesOf(railFeed), 'CANCELED').map(({ trip }) => trip);
      expect(cancelled.length).toBeGreaterThan(new Set(cancelled.map(({ tripId }) => tripId)).size);
      expect(cancelled.filter(({ startTime }) => !/^\d\d:\d\d:\d\d$/.test(startTime))).toEqual([]);
      expect(published.warnings).toEqual([expect.stringContaining('Frequency-based trips are changed')]);
      for (const feed of published.timetable.feeds) await expectFormatsToAgree(published, feed.name);
    },
    900_000,
  );
});
