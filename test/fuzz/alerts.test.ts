import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import bindings from 'gtfs-realtime-bindings';
import { expect, test } from 'vitest';
import { outageSchema } from '#events';
import { detectOutages, outageFromClosure, parseClosure, railChanges } from '#outages';
import { decodeAlerts, UnreadableFeed } from '#realtime';
import { alertsSchema } from '#settings';
import { at, during, network } from '#testing/timetable';
import { awkwardText, damagedBytes, damagedText, reshapedJson } from './mutations.js';
import { survives } from './survives.js';

const lines = 'rail R every 30: A 0, B 4, C 8, D 12 \n rail R every 60: A 0, B 4, E 9 \n bus 1 every 60: X 0, B 6';
const timetable = await network(lines, {}, { parentStations: true, names: { B: 'St. Anne' } });
const window = during('08:00', '09:00');

const selectors = [
  [{ routeId: 'R', routeType: 2, agencyId: 'transit' }],
  ['B', 'C-0'].map((stopId) => ({ routeId: 'R', stopId, directionId: 0 })),
  [{ trip: { tripId: 'R-0-0800', startDate: '20260915', startTime: '08:00:00' } }],
];
const feed = {
  header: { gtfsRealtimeVersion: '2.0', timestamp: at('07:00') },
  entity: selectors.map((informedEntity, i) => ({
    id: `alert-${i}`,
    alert: {
      effect: 'NO_SERVICE',
      activePeriod: [{ start: window.from, end: window.until }],
      informedEntity,
      headerText: { translation: [{ text: 'No trains between St. Anne and D', language: 'en' }] },
    },
  })),
};
const { FeedMessage } = bindings.transit_realtime;
const encoded = FeedMessage.encode(FeedMessage.fromObject(feed)).finish();

test.each([
  ['protobuf', fc.oneof(damagedBytes(encoded), damagedBytes(encoded), damagedBytes(gzipSync(encoded)))],
  ['JSON', fc.oneof(reshapedJson(feed), damagedText(JSON.stringify(feed, null, 1)))],
])('damaged alerts in %s give valid outages or are refused', (_, inputs) =>
  survives(
    fc.tuple(inputs, fc.constantFrom('spec', 'mbta', 'nyct')),
    ([bytes, profile]) => {
      const { outages } = detectOutages(timetable, decodeAlerts(bytes), alertsSchema.parse({ profile }));
      expect(outages.flatMap((outage) => outageSchema.safeParse(outage).error?.issues ?? [])).toEqual([]);
      railChanges(timetable, outages, window);
    },
    UnreadableFeed,
  ),
);

test('any text after --close gives a valid outage or is refused', () => {
  const name = fc.oneof(
    { weight: 3, arbitrary: fc.constantFrom('A', 'St. Anne', 'C-1', 'E', 'X') },
    { weight: 1, arbitrary: awkwardText },
  );
  const route = fc.oneof(fc.constantFrom('R', 'town/R', '1'), awkwardText);
  const parts = fc.tuple(route, fc.constantFrom(':', ':', '::', ''), name, fc.constantFrom('..', '..', '...', ':'), name);
  return survives(parts, (parts) => {
    const outage = outageFromClosure(timetable, parseClosure(timetable, parts.join('')), { start: window.from });
    expect(outageSchema.safeParse(outage).error).toBeUndefined();
    railChanges(timetable, [outage], window);
  });
});
