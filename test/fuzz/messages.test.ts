import fc from 'fast-check';
import bindings from 'gtfs-realtime-bindings';
import { expect, test } from 'vitest';
import { InputError } from '#files';
import { decodeEvent, encodeEvent, MessageRejected } from '#messaging';
import { outageFromClosure } from '#outages';
import { mergeUpdates } from '#publishing';
import { splitFeed } from '#realtime';
import { at, DATE, FEED, network } from '#testing/timetable';
import { damagedBytes, damagedText, reshapedJson } from './mutations.js';
import { survives } from './survives.js';

const timetable = await network('rail R every 30: A 0, B 4, C 8');
const now = at('08:00');

function agencyFeed(time: number) {
  const { FeedMessage } = bindings.transit_realtime;
  const trips = [{ tripId: 'R-0-0800' }, { routeId: 'R', directionId: 0, startTime: '08:00:00', startDate: DATE }];
  const entity = trips.map((trip, i) => ({
    id: `theirs-${i}`,
    tripUpdate: { trip, stopTimeUpdate: [{ stopId: 'B', arrival: { time } }] },
  }));
  return FeedMessage.encode(FeedMessage.fromObject({ header: { gtfsRealtimeVersion: '2.0', timestamp: now }, entity })).finish();
}

/** The poller reports any error of `splitFeed` as the fault of the source. Nothing after it may throw. */
function split(bytes: Uint8Array) {
  try {
    return splitFeed(bytes);
  } catch (error) {
    throw new InputError((error as Error).message);
  }
}

test("an agency's damaged trip updates are merged behind ours or refused", () => {
  const ours = { id: 'ours', bytes: new Uint8Array(), run: timetable.findRun(FEED, 'R-0-0800', DATE) };
  return survives(fc.oneof(damagedBytes(agencyFeed(now)), fc.maxSafeInteger().map(agencyFeed)), (bytes) => {
    const { entities } = mergeUpdates(timetable, [ours], { feed: split(bytes), receivedAt: now, staleAfter: 90 }, now);
    expect(entities[0]).toBe(ours);
  });
});

test('a damaged event is rejected, or is one that could be written again', () => {
  const outage = outageFromClosure(timetable, { feed: FEED, routeId: 'R', fromStationId: 'B', toStationId: 'C' }, { start: now });
  const good = { version: 1, network: FEED, at: now, outages: [{ ...outage, status: 'active', knownSince: now }] };
  return survives(
    fc.oneof(reshapedJson(good), damagedText(JSON.stringify(good, null, 1))),
    (value) => {
      const event = decodeEvent('outages', { key: FEED, value, headers: {}, offset: 0, writtenAtMs: 0 });
      expect(() => encodeEvent('outages', event)).not.toThrow();
    },
    MessageRejected,
  );
});
