import fc from 'fast-check';
import bindings from 'gtfs-realtime-bindings';
import { expect, test } from 'vitest';
import { InputError } from '#files';
import { decodeEvent, encodeEvent, MessageRejected } from '#messaging';
import { outageFromClosure } from '#outages';
import { mergeUpdates, Publication } from '#publishing';
import { splitFeed } from '#realtime';
import { publishingSchema } from '#settings';
import { at, DATE, during, FEED, network } from '#testing/timetable';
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

test("an agency's damaged trip updates are merged with ours or refused", async () => {
  const outages = [
    outageFromClosure(timetable, { feed: FEED, routeId: 'R', fromStationId: 'C', toStationId: 'C' }, { start: now }),
  ];
  const publication = new Publication(publishingSchema.parse({}));
  const [ours] = (await publication.edition({ timetable, outages, plan: null }, during('08:00', '09:00'))).feeds;
  return survives(fc.oneof(damagedBytes(agencyFeed(now)), fc.maxSafeInteger().map(agencyFeed)), (bytes) => {
    const { entities } = mergeUpdates(ours, { feed: split(bytes), receivedAt: now, staleAfter: 90 }, now).standard;
    expect(entities).toContain(ours.tripUpdates.standard.at(-1));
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
