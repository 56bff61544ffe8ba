import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { mergeUpdates } from '#publishing';
import { encodeHeader, splitFeed } from '#realtime';
import { at, DATE, during, network } from '#testing/timetable';
import { between, closed, editionOf, FeedMessage, foreignFeed } from './support.js';

const timetable = await network(`
  rail  R at 08:00 09:00 one-way:                        A 0, B 4
  metro M every 30 from 08:00 until 10:00 by frequency:  C 0, D 4
`);
const now = at('07:55');

async function passing(updates: Record<string, object>, { period = between('07:00', '08:20'), timestamp = now } = {}) {
  const outages = ['R', 'M'].map((route) => closed(timetable, route, period));
  const ours = (await editionOf({ timetable, outages }, during('07:55', '2026-09-16 12:00'))).feeds[0].tripUpdates.standard;
  const feed = splitFeed(
    foreignFeed(
      timestamp,
      Object.entries(updates).map(([id, tripUpdate]) => ({ id, tripUpdate })),
    ),
  );
  const { entities } = mergeUpdates(timetable, ours, { feed, receivedAt: now, staleAfter: 300 }, now);
  expect(entities.slice(0, ours.length)).toEqual(ours);
  return entities.slice(ours.length).map(({ id }) => id);
}

describe('merging with the agency’s trip updates', () => {
  it('drops theirs for a run that we change, however they name it', async () => {
    const updates = {
      dated: { trip: { tripId: 'R-0-0800', startDate: DATE } },
      undated: { trip: { tripId: 'R-0-0800' } },
      inMicroseconds: { trip: { tripId: 'R-0-0800' }, stopTimeUpdate: [{ arrival: { time: now * 1e6 } }] },
      byRoute: { trip: { routeId: 'R', directionId: 0, startTime: '8:00:00', startDate: DATE } },
      frequency: { trip: { tripId: 'M-0', startTime: '08:00:00', startDate: DATE } },
      detoured: { trip: { modifiedTrip: { modificationsId: 'works', affectedTripId: 'R-0-0800' } } },
    };
    expect(await passing(updates)).toEqual([]);
  });

  it('passes theirs for other trips, days, runs and directions, and for copies of our trip', async () => {
    const updates = {
      otherTrip: { trip: { tripId: 'R-0-0900' } },
      otherDay: { trip: { tripId: 'R-0-0800', startDate: '20260916' } },
      otherRun: { trip: { tripId: 'M-0', startTime: '09:30:00', startDate: DATE } },
      otherDirection: { trip: { routeId: 'R', directionId: 1, startTime: '08:00:00', startDate: DATE } },
      copy: { trip: { tripId: 'R-0-0800', scheduleRelationship: 'DUPLICATED' } },
    };
    expect(await passing(updates)).toEqual(Object.keys(updates));
  });

  it('passes an undated update of today’s train when we cancel only tomorrow’s', async () => {
    const period = between('2026-09-16 07:00', '2026-09-16 09:00');
    expect(await passing({ today: { trip: { tripId: 'R-0-0800' } } }, { period })).toEqual(['today']);
  });

  it('drops an old prediction but not an old cancellation or skip, and all of an old feed', async () => {
    const old = (trip: object, more = {}) => ({ trip: { tripId: 'R-0-0900', ...trip }, timestamp: now - 301, ...more });
    const updates = {
      prediction: old({}),
      cancellation: old({ scheduleRelationship: 'CANCELED' }),
      skip: old({}, { stopTimeUpdate: [{ stopId: 'B', scheduleRelationship: 'SKIPPED' }] }),
    };
    expect(await passing(updates)).toEqual(['cancellation', 'skip']);
    expect(await passing(updates, { timestamp: now - 301 })).toEqual([]);
  });

  it('passes their bytes untouched, with the extensions of entities and of the header', () => {
    const extension = Buffer.from([0xca, 0x3e, 3, ...Buffer.from('abc')]);
    const message = FeedMessage.decode(foreignFeed(now, [{ id: 'theirs', tripUpdate: { trip: { tripId: 'R-0-0900' } } }]));
    for (const part of [message.header, message.entity[0].tripUpdate!.trip]) Object.assign(part, { $unknowns: [extension] });
    const original = Buffer.from(FeedMessage.encode(message).finish());
    const merged = mergeUpdates(timetable, [], { feed: splitFeed(original), receivedAt: now, staleAfter: 300 }, now);
    expect(Buffer.from(merged.entities[0].bytes).includes(extension)).toBe(true);
    expect(original.subarray(-merged.entities[0].bytes.length)).toEqual(merged.entities[0].bytes);
    expect(encodeHeader(now, merged.headerExtensions).includes(extension)).toBe(true);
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
