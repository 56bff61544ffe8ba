import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { patchedGtfs, type Profile } from '#publishing';
import { loadTimetable, openFeeds } from '#schedule';
import { scratchDir } from '#testing/processes';
import { at, during, FEED, writeFeed } from '#testing/timetable';
import { addColumns, between, closed, decode, defaults, editionOf, newTrip, planOf, published, runRef } from './support.js';

const folder = writeFeed(`
  rail R at 08:00 one-way:        A 0, B 4, C 8, D 12, E 16
  rail R at 08:20 13:00 one-way:  E 0, D 4, C 8, B 12, A 16
  bus  1 at 08:00 08:20 one-way:  X 0, Y 6
  bus  1 at 08:10 one-way:        Y 0, X 6
  bus  2 at 09:00 one-way:        P 0, Q 6
  bus  3 every 30 from 08:00 until 09:00 by exact-frequency one-way: U 0, V 6
`);
addColumns(folder, 'trips.txt', 'block_id,wheelchair_accessible,bikes_allowed,trip_short_name', ([route]) =>
  route === 'R' ? 'train,1,1,7041' : route === '3' ? ',2,2,' : 'bus,1,2,',
);
addColumns(folder, 'stop_times.txt', 'stop_headsign', ([trip, , , stop]) =>
  /^(R-0|1-0)/.test(trip) && 'ADX'.includes(stop) ? 'Via Park' : '',
);
const stopTimes = join(folder, 'stop_times.txt');
writeFileSync(stopTimes, readFileSync(stopTimes, 'utf8').replace(/(R-0-0800,.*,D,4),0,0/, '$1,3,2'));
const timetable = await loadTimetable([folder]);
const morning = during('07:00', '10:00');
const outages = [closed(timetable, 'R:C', between('07:00', '08:15'))];
const extended = {
  cancelled: [{ ...runRef(timetable, '1-0-0800'), replacedBy: 'longer' }],
  added: [newTrip('longer', '1', 'X 08:00, Y 08:06, P 08:09')],
};

async function updates(situation: object, profile: Profile = 'standard') {
  const { feeds } = await editionOf({ timetable, ...situation }, morning);
  return decode(feeds[0].tripUpdates[profile]).map(({ tripUpdate }) => tripUpdate);
}

describe('what riders rely on', () => {
  it.each(['standard', 'legacy'] as const)('goes with the far part of a train, in the %s profile', async (profile) => {
    const [, far] = await updates({ outages }, profile);
    expect(far.vehicle).toEqual({ wheelchairAccessible: 'WHEELCHAIR_ACCESSIBLE' });
    expect(far.tripProperties.tripShortName).toBe('7041');
    expect(far.stopTimeUpdate[0].stopTimeProperties).toEqual({
      stopHeadsign: 'Via Park',
      pickupType: 'COORDINATE_WITH_DRIVER',
      dropOffType: 'PHONE_AGENCY',
    });
  });

  it('goes with an extended bus, but for a stop’s headsign that no longer holds', async () => {
    const [, longer] = await updates({ plan: planOf(extended) });
    expect(longer.vehicle).toEqual({ wheelchairAccessible: 'WHEELCHAIR_ACCESSIBLE' });
    expect(longer.stopTimeUpdate[0].stopTimeProperties).toBeUndefined();
    const [, earlier] = await updates({
      plan: planOf({ ...extended, added: [newTrip('longer', '1', 'P 07:55, X 08:00, Y 08:06')] }),
    });
    expect(earlier.stopTimeUpdate.map((stop) => stop.stopTimeProperties?.stopHeadsign)).toEqual([
      undefined,
      'Via Park',
      undefined,
    ]);
  });

  it('is that of the bus for an added trip, or else of its line, and is not guessed where buses differ', async () => {
    const duty = (tripId: string) => ({
      kind: 'new' as const,
      feed: FEED,
      routeId: '1',
      tripId,
      fromStopId: '',
      toStopId: '',
      start: 0,
      end: 0,
      deadhead: 0,
    });
    const plan = planOf({
      added: [
        ['pulled', '1'],
        ['spare', '1'],
        ['shuttle', 'R'],
      ].map(([id, route]) => newTrip(id, route, 'P 08:30, X 08:40')),
      blocks: [{ id: 'bus', operator: '', duties: [duty('3-0'), duty('pulled')] }],
    });
    expect((await updates({ plan })).map(({ vehicle }) => vehicle?.wheelchairAccessible)).toEqual([
      'WHEELCHAIR_INACCESSIBLE',
      'WHEELCHAIR_ACCESSIBLE',
      undefined,
    ]);
  });

  it('is in the patched GTFS', async () => {
    const plan = planOf({ added: [newTrip('spare', '1', 'P 08:30, X 08:40')] });
    const zip = join(scratchDir(), 'town.zip');
    writeFileSync(
      zip,
      await patchedGtfs((await openFeeds([folder]))[0], { timetable, outages, plan }, at('07:00'), defaults.patchedGtfs),
    );
    const added = (await loadTimetable([zip])).trips.filter(({ id }) => id.startsWith('stopgap-'));
    expect(
      added.map((trip) => [trip.headsign, trip.wheelchairAccessible, trip.bikesAllowed, trip.callDetails[0]]).sort(),
    ).toEqual([
      ['B', true, true, { pickupType: 0, dropOffType: 0 }],
      ['E', true, true, { pickupType: 3, dropOffType: 2, headsign: 'Via Park' }],
      ['Town', true, false, { pickupType: 0, dropOffType: 0 }],
    ]);
  });
});

describe('the motis profile', () => {
  it('publishes anew the trips that are chained to a cancelled one, and leaves the rest of the block', async () => {
    const plan = planOf({
      cancelled: [runRef(timetable, '1.2-0-0810')],
      retimed: [{ ...runRef(timetable, '1-0-0820'), delay: 60 }],
    });
    expect(await published({ timetable, plan }, morning, 'motis')).toEqual([
      'CANCELED 1-0-0800',
      'NEW 1: X 08:00, Y 08:06',
      'CANCELED 1.2-0-0810',
      'CANCELED 1-0-0820',
      'NEW 1: X 08:21, Y 08:27',
    ]);
    expect(await published({ timetable, plan }, during('08:07', '10:00'), 'motis')).not.toContain('CANCELED 1-0-0800');
  });

  it('lets nobody stay seated across a cut, and keeps the block’s trains beyond the horizon as the outages leave them', async () => {
    const both = [{ ...outages[0], periods: [between('07:00', '08:15'), between('12:30', '14:00')] }];
    expect(await published({ timetable, outages: both }, morning, 'motis')).toEqual([
      'CANCELED R-0-0800',
      'NEW R: A 08:00, B 08:04',
      'NEW R: D 08:12, E 08:16',
      'CANCELED R.2-0-0820',
      'NEW R: E 08:20, D 08:24, C 08:28, B 08:32, A 08:36',
      'CANCELED R.2-0-1300',
      'NEW R: E 13:00, D 13:04',
      'NEW R: B 13:12, A 13:16',
    ]);
  });

  it('is the standard one where trains only pass through a station', async () => {
    const passing = [closed(timetable, 'R:C', between('07:00', '08:15'), { passThrough: true })];
    expect(await published({ timetable, outages: passing }, morning, 'motis')).toEqual(['SCHEDULED R-0-0800 skips C']);
  });
});

describe('the otp profile', () => {
  it('shows an extended bus under its own id, and a bus that is gone as cancelled', async () => {
    const plan = planOf({ ...extended, cancelled: [...extended.cancelled, runRef(timetable, '1-0-0820')] });
    expect(await published({ timetable, plan }, morning, 'otp')).toEqual([
      'CANCELED 1-0-0820',
      'REPLACEMENT 1: X 08:00, Y 08:06, P 08:09',
    ]);
    expect((await updates({ plan }, 'otp'))[1].trip).toMatchObject({ tripId: '1-0-0800', startTime: '08:00:00' });
  });

  it('deletes a trip that goes on under another route', async () => {
    const plan = planOf({ ...extended, added: [{ ...extended.added[0], routeId: '2' }] });
    expect(await published({ timetable, plan }, morning, 'otp')).toEqual([
      'DELETED 1-0-0800',
      'NEW 2: X 08:00, Y 08:06, P 08:09',
    ]);
  });
});
