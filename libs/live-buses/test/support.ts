import type { Plan } from '#events';
import { moved, type Point } from '#geo';
import { BusTracker } from '#live-buses';
import { decodeAlerts } from '#realtime';
import type { Timetable } from '#schedule';
import { at, stopOf } from '#testing/timetable';

export const SOURCE = { name: 'avl' };

export const feedOf = (timestamp: number, entity: object[], header = {}) =>
  decodeAlerts(Buffer.from(JSON.stringify({ header: { timestamp, ...header }, entity })));

export function report(id: string, point: Point | undefined, tripId?: string, more: object = {}) {
  const position = point && { latitude: point.lat, longitude: point.lon };
  return { id, vehicle: { vehicle: { id }, position, trip: tripId && { tripId }, ...more } };
}

/** Where a bus is at any time, from `'X 08:00, Y 08:06'`. `Y+500` is 500 m north of Y. */
export function journey(timetable: Timetable, text: string): (time: number) => Point {
  const fixes = text.split(', ').map((fix) => {
    const [, stop, north = 0, time] = /^(\w+)([+-]\d+)? (\S+)$/.exec(fix)!;
    return { ...moved(stopOf(timetable, stop), 0, Number(north)), time: at(time) };
  });
  return (time) => {
    const next = fixes.findIndex((fix) => fix.time > time);
    if (next <= 0) return fixes.at(next)!;
    const [a, b] = [fixes[next - 1], fixes[next]];
    const share = (time - a.time) / (b.time - a.time);
    return { lat: a.lat + (b.lat - a.lat) * share, lon: a.lon + (b.lon - a.lon) * share };
  };
}

/** Gives a tracker a feed every 30 seconds, from `start` until each time that is asked for. */
export function watch(timetable: Timetable, start: string, entitiesAt: (time: number) => object[], plan?: Plan, memo?: unknown) {
  const tracker = new BusTracker(timetable, memo);
  tracker.follow(plan?.buses);
  let time = at(start);
  const until = (end: string) => {
    for (; ; time += 30) {
      tracker.hearPositions(SOURCE, feedOf(time, entitiesAt(time)), time);
      const buses = tracker.update(time);
      if (time >= at(end)) return buses;
    }
  };
  return Object.assign(until, { tracker });
}
