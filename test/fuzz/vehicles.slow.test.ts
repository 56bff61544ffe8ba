import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { liveBusesEventSchema } from '#events';
import { BusTracker } from '#live-buses';
import { decodeAlerts, UnreadableFeed } from '#realtime';
import { asProtobuf } from '#testing/alerts';
import { at, DATE, network, stopOf } from '#testing/timetable';
import { newTrip, orderedBlock, planOf } from '../../libs/publishing/test/support.js';
import { damagedBytes, damagedText, reshapedJson } from './mutations.js';
import { survives } from './survives.js';

const timetable = await network('bus 1 every 20: X 0, Y 6, Z 15 \n bus 2 every 10 by frequency: X 0, P 9');
const shuttle = newTrip('shuttle', '1', 'Z 08:20, P 08:30');
const { buses } = planOf({ added: [shuttle], blocks: [orderedBlock(timetable, 'one', '1-0-0800', ['1-0-0800', shuttle])] });
const now = at('08:07');

const trips = [
  { tripId: '1-0-0800', startDate: DATE },
  { tripId: '2-0', startTime: '08:00:00' },
  { routeId: '1', directionId: 1, startTime: '08:00:00' },
  { tripId: 'shuttle', scheduleRelationship: 'NEW' },
];
const feedAt = (timestamp: number, stopId: string) => ({
  header: { gtfsRealtimeVersion: '2.0', timestamp },
  entity: trips.flatMap((trip, i) => {
    const { lat: latitude, lon: longitude } = stopOf(timetable, stopId);
    const common = { trip, timestamp, vehicle: { id: `v-${i}`, label: `10${i}` } };
    const where = { position: i === 2 ? undefined : { latitude, longitude }, stopId, currentStopSequence: 2 };
    const stopTimeUpdate = [{ stopId, stopSequence: 2, departure: { time: timestamp, delay: 60 } }];
    return [
      { id: `position-${i}`, vehicle: { ...common, ...where, occupancyStatus: 'FULL', occupancyPercentage: 100 } },
      { id: `update-${i}`, tripUpdate: { ...common, delay: 60, stopTimeUpdate } },
    ];
  }),
});
const feed = feedAt(now, 'Y');
const encoded = asProtobuf(feed);
const [before, after] = [feedAt(now - 60, 'X'), feedAt(now + 60, 'Z')].map(asProtobuf);

test.each([
  ['protobuf', fc.oneof(damagedBytes(encoded), damagedBytes(encoded), damagedBytes(gzipSync(encoded)))],
  ['JSON', fc.oneof(reshapedJson(feed), damagedText(JSON.stringify(feed, null, 1)))],
])('damaged positions and trip updates in %s give valid live buses or are refused', (_, inputs) =>
  survives(
    inputs,
    (bytes) => {
      const tracker = new BusTracker(timetable);
      tracker.follow(buses);
      for (const [step, message] of [before, bytes, after].entries()) {
        const time = now + (step - 1) * 60;
        const heard = decodeAlerts(message);
        tracker.hearPositions({ name: 'positions' }, heard, time);
        tracker.hearUpdates({ name: 'updates' }, heard, time);
        const event = { version: 1, network: 'town', at: time, ...tracker.update(time) };
        expect(liveBusesEventSchema.safeParse(event).error).toBeUndefined();
        expect(event.ordered.filter(({ isAstray, delay = 0 }) => isAstray ?? !Number.isInteger(delay))).toEqual([]);
      }
    },
    UnreadableFeed,
  ),
);
