import { entryOf } from '#collections';
import { endOf, type Run, type ScheduledRun, type Timetable } from '#schedule';
import { measureIdOf, patternOf } from './course.js';
import type { Fleet } from './fleet.js';
import type { AddedTrip, BusTrip, Course, Measure, Order, Spell } from './model.js';

/** The calls of a trip from one position to another, both included. */
function partOf({ pattern, timing, start }: Run, from: number, to: number): Run {
  const leaves = timing.departures[from];
  const shifted = (times: readonly number[]): number[] => times.slice(from, to + 1).map((time) => Math.max(0, time - leaves));
  const [arrivals, departures] = [shifted(timing.arrivals), shifted(timing.departures)];
  departures[to - from] = arrivals[to - from];
  return {
    pattern: patternOf(pattern.route, pattern.stops.slice(from, to + 1)),
    timing: { arrivals, departures },
    start: start + leaves,
  };
}

/** A new trip as it is, or the stretches by which a scheduled one is extended. */
function addedPartsOf(trip: BusTrip): Run[] {
  const last = trip.pattern.stops.length - 1;
  const { scheduled } = trip;
  if (!scheduled) return [partOf(trip, 0, last)];
  const from = trip.timing.departures.indexOf(scheduled.start - trip.start);
  const to = from + scheduled.pattern.stops.length - 1;
  return from < 0 ? [] : [...(from > 0 ? [partOf(trip, 0, from)] : []), ...(to < last ? [partOf(trip, to, last)] : [])];
}

function alongCourse({ ways }: Course, part: Run, runsThrough: boolean): AddedTrip | undefined {
  for (const way of [0, 1] as const) {
    const firstCall = ways[way].stops.length - part.pattern.stops.length;
    if (firstCall >= 0 && part.pattern.stops.every((stop, i) => stop === ways[way].stops[firstCall + i])) {
      return { ...part, way, firstCall, runsThrough };
    }
  }
  return undefined;
}

/** The spell's trips that lie between the last that the bus makes before a time and the first that it makes after it. */
function gapAround(spell: Spell, kept: ReadonlySet<ScheduledRun | undefined>, time: number): [first: number, next: number] {
  const first = spell.trips.findLastIndex((run) => kept.has(run) && run.start < time) + 1;
  const next = spell.trips.findIndex((run, i) => i >= first && kept.has(run));
  return [first, next < 0 ? spell.trips.length : next];
}

/** The earlier plan's orders on these courses that are still to be carried out, trip for trip. */
export function standingMeasures(timetable: Timetable, fleet: Fleet, courses: readonly Course[]): Measure[] {
  const measures = courses.map((course) => ({ course, id: measureIdOf(timetable, course), orders: [] as Order[] }));
  for (const [bus, pending] of fleet.pending) {
    const kept = new Set(pending.map(({ scheduled }) => scheduled));
    const orders = new Map<string, { course: Course; trips: AddedTrip[] }>();
    for (const trip of pending.filter(({ published }) => published)) {
      for (const part of addedPartsOf(trip)) {
        const spell = bus.spells.find(({ dutyUntil }) => endOf(part) <= dutyUntil);
        const measure = measures.find(({ id, course }) => trip.measureIds.includes(id) && alongCourse(course, part, false));
        if (!spell || !measure) continue;
        const [first, next] = gapAround(spell, kept, part.start);
        const order = entryOf(orders, `${bus.spells.indexOf(spell)} ${first}`, () => {
          const trips: AddedTrip[] = [];
          measure.orders.push({ offer: { spell, first, next }, trips, isStanding: true });
          return { course: measure.course, trips };
        });
        // A later phase may have sent the bus on to another measure, and that phase's own plan does so again.
        if (order.course === measure.course) order.trips.push(alongCourse(measure.course, part, trip.scheduled !== undefined)!);
      }
    }
  }
  return measures.map(({ course, orders }) => ({ course, orders }));
}
