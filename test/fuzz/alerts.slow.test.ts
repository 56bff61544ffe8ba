import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import bindings from 'gtfs-realtime-bindings';
import { expect, test } from 'vitest';
import { outageSchema } from '#events';
import { asConfirmed, detectOutages, emptyLedger, outageFromClosure, parseClosure, railChanges, TrainWitness } from '#outages';
import { decodeAlerts, UnreadableFeed } from '#realtime';
import { alertsSchema } from '#settings';
import { alert, asJson, asProtobuf, lostTrains } from '#testing/alerts';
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

test('any words give valid outages, and publish none without an effect', () => {
  const known =
    'no|not|trains|between|and|from|to|until|at|closed|only|bus|replace|towards|northbound|due to|resumed|A|St. Anne|D|E|line R|weekend|every|night|Sunday|tomorrow|May|3|31|22:00|9 pm|31.12.2099|2/30|keine|zwischen|ne|pas|entre|-|,|.|:|\n|<p>|&amp;|(|駅';
  const word = fc.oneof({ weight: 12, arbitrary: fc.constantFrom(...known.split('|')) }, { weight: 1, arbitrary: awkwardText });
  const words = fc.array(word, { maxLength: 30, size: 'max' }).map((some) => some.join(' '));
  const period = fc.constantFrom([], [[window.from, window.until]], [[window.from, undefined]], [[undefined, 4e9]]);
  return survives(
    fc.tuple(words, words, period, fc.constantFrom(...selectors, []), fc.boolean()),
    ([headline, description, periods, informed, isMarked]) => {
      const entity = alert(informed, {
        headline,
        description,
        periods: periods as never,
        effect: isMarked ? 'NO_SERVICE' : 'UNKNOWN_EFFECT',
      });
      const { outages } = detectOutages(timetable, decodeAlerts(asJson({ ...feed, entity: [entity] })), alertsSchema.parse({}));
      expect(outages.flatMap((outage) => outageSchema.safeParse(outage).error?.issues ?? [])).toEqual([]);
      expect(outages.filter(({ extent }) => extent !== 'unknown' && !isMarked)).toEqual([]);
      railChanges(timetable, outages.map(asConfirmed), window);
    },
  );
});

const updates = {
  ...feed,
  entity: [...lostTrains(timetable, during('08:00', '10:00')), ...lostTrains(timetable, window, ['C-0'])],
};

test("an agency's damaged trip updates give valid outages or are refused", () =>
  survives(
    fc.oneof(damagedBytes(asProtobuf(updates)), reshapedJson(updates)),
    (bytes) => {
      const { outages } = new TrainWitness(timetable, alertsSchema.parse({})).hear(
        decodeAlerts(bytes),
        emptyLedger(),
        'trains',
        window.from,
      );
      expect(outages.flatMap((outage) => outageSchema.safeParse(outage).error?.issues ?? [])).toEqual([]);
    },
    UnreadableFeed,
  ));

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
