import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Outage, Plan } from '#events';
import { mergeUpdates, PROFILES, type Profile } from '#publishing';
import { encodeHeader, splitFeed } from '#realtime';
import { loadTimetable } from '#schedule';
import { at, DATE, during, writeFeed, ZONE } from '#testing/timetable';
import { formatLocal } from '#time';
import { addColumns, between, closed, decode, editionOf, FeedMessage, foreignFeed, newTrip, planOf, runRef } from './support.js';

const folder = writeFeed(`
  rail  R at 08:00 09:00 one-way:                        A 0, B 4, C 8, D 12, E 16
  metro M every 30 from 08:00 until 09:00 by frequency one-way:  F 0, G 4, H 8
  bus   1 at 08:00 08:30 one-way:                        X 0, Y 6
  bus   1 at 08:10 one-way:                              Y 0, X 6
  bus   2 at 08:00 one-way:                              P 0, Q 6
`);
const timetable = await loadTimetable([addColumns(folder, 'trips.txt', 'block_id', ([route]) => (route === '1' ? 'b' : ''))]);
const now = at('07:55');
const early = between('07:00', '08:40');
const station = closed(timetable, 'R:C', early, { passThrough: true });
const cut = closed(timetable, 'R:C', early);

/** `SCHEDULED R-0-0800: B +120, C skipped, D 08:14` */
function textOf({ tripUpdate: { trip, stopTimeUpdate = [] } }): string {
  const stops = stopTimeUpdate.map(({ stopId, stopSequence, arrival, departure, scheduleRelationship }) => {
    const { time, delay } = departure ?? arrival ?? {};
    const when = scheduleRelationship === 'SKIPPED' ? 'skipped' : time ? formatLocal(time, ZONE, 'HH:mm') : `+${delay}`;
    return `${stopId ?? `#${stopSequence}`} ${when}`;
  });
  const name = (trip.tripId ?? trip.routeId).replace(/^stopgap-.*/, 'ours');
  return [`${trip.scheduleRelationship ?? 'SCHEDULED'} ${name}`, stops.join(', ')].filter(Boolean).join(': ');
}

interface Case {
  outages?: Outage[];
  plan?: Plan;
  profile?: Profile;
  timestamp?: number;
}

async function merge(updates: object[], { outages = [], plan, profile = 'standard', timestamp = now }: Case) {
  const [ours] = (await editionOf({ timetable, outages, plan }, during('07:55', '2026-09-16 12:00'))).feeds;
  const feed = splitFeed(
    foreignFeed(
      timestamp,
      updates.map((tripUpdate, id) => ({ id: String(id), tripUpdate })),
    ),
  );
  return decode(mergeUpdates(ours, { feed, receivedAt: now, staleAfter: 300 }, now)[profile].entities);
}
const merged = async (updates: object[], options: Case) => (await merge(updates, options)).map(textOf);

const train = (more = {}, trip = {}) => ({ trip: { tripId: 'R-0-0800', startDate: DATE, ...trip }, ...more });
const late = (stopId: string, delay: number) => ({ stopTimeUpdate: [{ stopId, arrival: { delay } }] });
const calling = (calls: string) => ({
  stopTimeUpdate: newTrip('', '', calls).calls.map(({ stopId, arrival }) => ({ stopId, arrival: { time: arrival } })),
});

describe('the agency’s update of a train that we change', () => {
  it.each([
    ['by id and date', train()],
    ['with no date', train({}, { startDate: undefined })],
    ['in microseconds', train({ stopTimeUpdate: [{ arrival: { time: now * 1e6 } }] }, { startDate: undefined })],
    ['by route and start', { trip: { routeId: 'R', directionId: 0, startTime: '8:00:00', startDate: DATE } }],
    ['as a detour', { trip: { modifiedTrip: { modificationsId: 'works', affectedTripId: 'R-0-0800' } } }],
  ])('gives way to our cancellation when it is named %s', async (_, update) => {
    expect(await merged([update], { outages: [closed(timetable, 'R', early)] })).toEqual(['CANCELED R-0-0800']);
  });

  it.each(PROFILES)('wins if it cancels the train, far part and all, in the %s profile', async (profile) => {
    const byRoute = { trip: { routeId: 'R', startTime: '08:00:00', scheduleRelationship: 'CANCELED' } };
    for (const update of [train({}, { scheduleRelationship: 'CANCELED' }), byRoute])
      for (const outage of [station, cut])
        expect(await merged([update], { outages: [outage], profile })).toEqual(['CANCELED R-0-0800']);
  });

  it('keeps its delays, its skipped stops and its vehicle beside our skipped stop', async () => {
    const stopTimeUpdate = [...late('B', 120).stopTimeUpdate, { stopSequence: 5, scheduleRelationship: 'SKIPPED' }];
    const entities = await merge([train({ stopTimeUpdate, vehicle: { id: 'car 7' } })], { outages: [station] });
    expect(entities.map(textOf)).toEqual(['SCHEDULED R-0-0800: B +120, C skipped, D 08:14, #5 skipped']);
    expect(entities[0].tripUpdate.vehicle).toEqual({ id: 'car 7' });
  });

  it('delays the far part, which does not get its vehicle', async () => {
    const entities = await merge([train({ ...late('C', 180), vehicle: { id: 'car 7' } })], { outages: [cut] });
    expect(entities.map(textOf)).toEqual(['SCHEDULED R-0-0800: C skipped, D skipped, E skipped', 'NEW ours: D 08:15, E 08:19']);
    expect(entities[1].tripUpdate.vehicle).toBeUndefined();
    expect(entities[1].tripUpdate.stopTimeUpdate[0].arrival.scheduledTime).toBe(at('08:12'));
  });

  it('loses the stops that a replacement of theirs leaves out', async () => {
    const update = train(calling('A 08:01, B 08:05, C 08:09, D 08:13'), { scheduleRelationship: 'REPLACEMENT' });
    expect(await merged([update], { outages: [station] })).toEqual([
      'SCHEDULED R-0-0800: A 08:01, B 08:05, C skipped, D 08:13, E skipped',
    ]);
  });

  it('keeps their extensions', async () => {
    const extension = Buffer.from([0xca, 0x3e, 3, ...Buffer.from('abc')]);
    const message = FeedMessage.decode(foreignFeed(now, [{ id: 'theirs', tripUpdate: train(late('B', 60)) }]));
    const { trip, stopTimeUpdate } = message.entity[0].tripUpdate!;
    for (const part of [message.header, trip, stopTimeUpdate![0]]) Object.assign(part, { $unknowns: [extension] });
    const original = Buffer.from(FeedMessage.encode(message).finish());
    const mergedWith = async (outages: Outage[]) => {
      const [ours] = (await editionOf({ timetable, outages }, during('07:55', '12:00'))).feeds;
      return mergeUpdates(ours, { feed: splitFeed(original), receivedAt: now, staleAfter: 300 }, now).standard;
    };
    const [untouched, changed] = [await mergedWith([]), await mergedWith([station])];
    expect(original.subarray(-untouched.entities[0].bytes.length)).toEqual(untouched.entities[0].bytes);
    expect(Buffer.from(changed.entities[0].bytes).toString('latin1').split('abc')).toHaveLength(3);
    expect(encodeHeader(now, changed.headerExtensions).includes(extension)).toBe(true);
  });
});

describe('a train that only the agency’s feed brings to the closure', () => {
  const later = (outage: Outage) => [{ ...outage, periods: [between('08:20', '08:50')] }];
  const extra = (trip = {}) => ({
    trip: { tripId: 'extra', routeId: 'R', scheduleRelationship: 'NEW', ...trip },
    ...calling('A 08:22, B 08:26, C 08:30, D 08:34, E 08:38'),
  });

  it.each([{}, { scheduleRelationship: 'ADDED', routeId: undefined }])(
    'does not call at a closed station if added as %j',
    async (trip) => {
      expect(await merged([extra(trip)], { outages: later(station) })).toEqual([
        expect.stringMatching(/^(NEW|ADDED) extra: A 08:22, B 08:26, D 08:34, E 08:38$/),
      ]);
    },
  );

  it('does not cross a cut, and is left out on a closed line', async () => {
    expect(await merged([extra()], { outages: later(cut) })).toEqual([
      'NEW ours: D 08:34, E 08:38',
      'NEW extra: A 08:22, B 08:26',
    ]);
    expect(await merged([extra()], { outages: later(closed(timetable, 'R', {})) })).toEqual([]);
  });

  it('skips the closed station if it has an id of the agency’s own', async () => {
    expect(await merged([extra({ scheduleRelationship: 'SCHEDULED' })], { outages: later(station) })).toEqual([
      'SCHEDULED extra: A 08:22, B 08:26, C skipped, D 08:34, E 08:38',
    ]);
  });

  it('is stopped if it is a copy, or so late that it meets the closure', async () => {
    const copy = train(
      { tripProperties: { tripId: 'copy', startDate: DATE, startTime: '08:25:00' } },
      { scheduleRelationship: 'DUPLICATED' },
    );
    expect(await merged([copy], { outages: later(station) })).toEqual(['DUPLICATED R-0-0800: C skipped']);
    expect(await merged([train(late('B', 900))], { outages: later(station) })).toEqual([
      'SCHEDULED R-0-0800: B +900, C skipped, D 08:27',
    ]);
    expect(await merged([train(late('B', 60))], { outages: later(station) })).toEqual(['SCHEDULED R-0-0800: B +60']);
  });

  it.each(['08:11:20', undefined])('is stopped on a line that runs to a headway, with the start time %s', async (startTime) => {
    const update = {
      trip: { tripId: 'M-0', startTime, scheduleRelationship: 'UNSCHEDULED' },
      ...calling('F 08:11, G 08:15, H 08:19'),
    };
    expect(await merged([update], { outages: [closed(timetable, 'M', early)] })).toEqual(['CANCELED M-0', 'CANCELED M-0']);
    expect(await merged([update], { outages: [closed(timetable, 'M:G', early, { passThrough: true })] })).toContain(
      'UNSCHEDULED M-0: F 08:11, G skipped, H 08:19',
    );
  });

  it('is left alone if it is a replacement bus under the line’s id', async () => {
    const bus = { ...extra(), ...calling('X 08:22, Y 08:30') };
    expect(await merged([bus], { outages: later(closed(timetable, 'R', {})) })).toEqual(['NEW extra: X 08:22, Y 08:30']);
  });
});

describe('the agency’s update of a bus', () => {
  const bus = (more = {}, trip = {}) => train(more, { tripId: '2-0-0800', ...trip });
  const ref = runRef(timetable, '2-0-0800');
  const plan = planOf({
    cancelled: [{ ...ref, replacedBy: 'longer' }],
    added: [newTrip('longer', '2', 'P 08:00, Q 08:06, X 08:15')],
  });

  it('delays its extension too, which names its vehicle', async () => {
    const update = bus({ ...late('Q', 240), vehicle: { id: '4012' } });
    const entities = await merge([update], { plan });
    expect(entities.map(textOf)).toEqual(['CANCELED 2-0-0800', 'NEW longer: P 08:00, Q 08:10, X 08:19']);
    expect(entities[1].tripUpdate.vehicle).toEqual({ id: '4012' });
    expect(await merged([update], { plan, profile: 'otp' })).toEqual(['REPLACEMENT 2-0-0800: P 08:00, Q 08:10, X 08:19']);
    expect(await merged([update], { plan, profile: 'conservative' })).toEqual(['SCHEDULED 2-0-0800: Q +240']);
  });

  it('takes the extension away if it cancels the bus', async () => {
    expect(await merged([bus({}, { scheduleRelationship: 'CANCELED' })], { plan })).toEqual(['CANCELED 2-0-0800']);
  });

  it('counts for a bus that we hold back only where it is later still', async () => {
    const held = planOf({ retimed: [{ ...ref, delay: 180 }] });
    expect(await merged([bus(late('P', 60))], { plan: held })).toEqual(['SCHEDULED 2-0-0800: P 08:03, Q 08:09']);
    expect(await merged([bus(late('P', 300))], { plan: held })).toEqual(['SCHEDULED 2-0-0800: P 08:05, Q 08:11']);
  });

  it('does not cost MOTIS the rest of the block, nor its delays, if it cancels one trip', async () => {
    const updates = [
      bus({}, { tripId: '1-0-0800', scheduleRelationship: 'CANCELED' }),
      bus(late('X', 60), { tripId: '1-0-0830' }),
    ];
    expect(await merged(updates, { profile: 'motis' })).toEqual([
      'CANCELED 1.2-0-0810',
      'NEW ours: Y 08:10, X 08:16',
      'CANCELED 1-0-0830',
      'NEW ours: X 08:31, Y 08:37',
      'CANCELED 1-0-0800',
    ]);
  });
});

describe('the agency’s other updates', () => {
  it('pass for other trips, days and directions', async () => {
    const updates = [
      train({}, { tripId: 'R-0-0900' }),
      train({}, { startDate: '20260916' }),
      { trip: { routeId: 'R', directionId: 1, startTime: '08:00:00', startDate: DATE } },
    ];
    expect((await merge(updates, { outages: [station] })).slice(1).map(({ id }) => id)).toEqual(['0', '1', '2']);
  });

  it('pass for today’s train, undated, when we cancel only tomorrow’s', async () => {
    const outages = [closed(timetable, 'R', between('2026-09-16 07:00', '2026-09-16 08:30'))];
    expect(await merged([train({}, { startDate: undefined })], { outages })).toEqual(['CANCELED R-0-0800', 'SCHEDULED R-0-0800']);
  });

  it('drop out if they are old predictions, but not old cancellations or skips; and all do with an old feed', async () => {
    const updates = [
      train({ timestamp: now - 301 }),
      train({ timestamp: now - 301 }, { tripId: 'R-0-0900', scheduleRelationship: 'CANCELED' }),
      train({ timestamp: now - 301, stopTimeUpdate: [{ stopId: 'Q', scheduleRelationship: 'SKIPPED' }] }, { tripId: '2-0-0800' }),
    ];
    expect(await merged(updates, {})).toEqual(['CANCELED R-0-0900', 'SCHEDULED 2-0-0800: Q skipped']);
    expect(await merged(updates, { timestamp: now - 301 })).toEqual([]);
  });

  it('never fail the merge, nor bring a train to a closed station, whatever they say', async () => {
    const oneOf = <T>(...values: T[]) => fc.constantFrom(undefined, ...values);
    const event = oneOf<object>({ delay: 600 }, { delay: -90 }, { time: at('08:05') }, { time: at('08:21') }, { time: 1e15 }, {});
    const update = fc.record({
      trip: fc.record({
        tripId: oneOf('R-0-0800', 'M-0', '1-0-0800', 'extra'),
        routeId: oneOf('R', 'M', 'none'),
        startDate: oneOf(DATE, '20260231', 'today'),
        startTime: oneOf('08:00:00', '08:11:20', 'soon'),
        scheduleRelationship: oneOf(0, 1, 2, 3, 5, 6, 7, 8, 99),
      }),
      stopTimeUpdate: fc.array(
        fc.record({
          stopId: oneOf('A', 'B', 'C', 'D', 'G', 'X', 'none'),
          stopSequence: oneOf(1, 3, 9),
          arrival: event,
          departure: event,
          scheduleRelationship: oneOf(0, 1, 2),
        }),
        { maxLength: 4 },
      ),
    });
    const outages = [closed(timetable, 'R:C', {}), closed(timetable, 'M', {})];
    const [ours] = (await editionOf({ timetable, outages }, during('07:55', '12:00'))).feeds;
    fc.assert(
      fc.property(fc.array(update, { maxLength: 3 }), (updates) => {
        const feed = splitFeed(
          foreignFeed(
            now,
            updates.map((tripUpdate, id) => ({ id: String(id), tripUpdate })),
          ),
        );
        for (const { entities } of Object.values(mergeUpdates(ours, { feed, receivedAt: now, staleAfter: 300 }, now))) {
          const changed = decode(entities).filter(({ id }) => id.startsWith('stopgap:'));
          expect(changed.map(textOf).join()).not.toMatch(/\bC [+\d]/);
        }
      }),
      { numRuns: 300 },
    );
  });
});

describe('reading the agency’s feed', () => {
  const whole = foreignFeed(now, [
    { id: 'theirs', tripUpdate: { trip: { tripId: 'R-0-0900' }, stopTimeUpdate: [{ stopId: 'B' }] } },
  ]);

  it('refuses what is not a whole protobuf feed', () => {
    const differential = FeedMessage.fromObject({ header: { gtfsRealtimeVersion: '2.0', incrementality: 'DIFFERENTIAL' } });
    expect(() => splitFeed(whole.subarray(0, -3))).toThrow('cut short');
    expect(() => splitFeed(Buffer.from('{"header": {}}'))).toThrow('not GTFS-Realtime protobuf');
    expect(() => splitFeed(new Uint8Array())).toThrow('no GTFS-Realtime header');
    expect(() => splitFeed(FeedMessage.encode(differential).finish())).toThrow('not a full data set');
  });

  it('never lets damaged bytes through into a merged feed that a consumer cannot decode', () => {
    fc.assert(
      fc.property(fc.nat(whole.length - 1), fc.nat(255), (position, byte) => {
        let entities: readonly { bytes: Uint8Array }[] = [];
        try {
          ({ entities } = splitFeed(Uint8Array.from(whole).fill(byte, position, position + 1)));
        } catch (error) {
          expect((error as Error).message).toMatch(/^it /);
        }
        const merged = Buffer.concat([encodeHeader(now), ...entities.map(({ bytes }) => bytes)]);
        expect(FeedMessage.decode(merged).entity).toHaveLength(entities.length);
      }),
      { numRuns: 500 },
    );
  });
});
