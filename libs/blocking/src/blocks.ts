import { groupBy } from '#collections';
import type { Run, ScheduledRun, Timetable } from '#schedule';
import { measureIdOf } from './course.js';
import { asScheduled, missedIn, type Bus, type BusDay, type BusTrip, type Measure, type Order, type Spell } from './model.js';

/** A new trip's times must rise from call to call, as a timetable's need not. Its first and last stay as they are. */
function withRisingTimes(trip: BusTrip): BusTrip {
  const [arrivals, departures] = [[...trip.timing.arrivals], [...trip.timing.departures]];
  const last = arrivals.length - 1;
  for (let call = 1; call < last; call++) {
    arrivals[call] = Math.max(arrivals[call], departures[call - 1] + 1);
    departures[call] = Math.max(departures[call], arrivals[call]);
  }
  for (let call = last - 1; call > 0; call--) {
    departures[call] = Math.min(departures[call], arrivals[call + 1] - 1);
    arrivals[call] = Math.min(arrivals[call], departures[call]);
  }
  return { ...trip, timing: { arrivals, departures } };
}

/** One trip that runs on as the other, from the stop where the first ends. */
function joined(first: Run, second: Run): Run {
  const join = first.pattern.stops.length - 1;
  const shift = second.start - first.start;
  const open = (before: readonly boolean[], after: readonly boolean[]): boolean[] => [
    ...before.slice(0, join),
    true,
    ...after.slice(1),
  ];
  return {
    start: first.start,
    pattern: {
      route: first.pattern.route,
      stops: [...first.pattern.stops, ...second.pattern.stops.slice(1)],
      canBoard: open(first.pattern.canBoard, second.pattern.canBoard),
      canAlight: open(first.pattern.canAlight, second.pattern.canAlight),
    },
    timing: {
      arrivals: [...first.timing.arrivals, ...second.timing.arrivals.slice(1).map((time) => time + shift)],
      departures: [...first.timing.departures.slice(0, join), ...second.timing.departures.map((time) => time + shift)],
    },
  };
}

function tripsOf(spell: Spell, orders: readonly (Order & { measureId: string })[]): BusTrip[] {
  const missed = new Set(orders.flatMap(({ offer }) => missedIn(offer)));
  const own = new Map<ScheduledRun, BusTrip>(spell.trips.filter((run) => !missed.has(run)).map((run) => [run, asScheduled(run)]));
  const added: BusTrip[] = [];
  for (const { offer, trips, measureId } of orders) {
    for (const { pattern, timing, start, way, runsThrough } of trips) {
      const trip = { pattern, timing, start, measureIds: [measureId] };
      if (!runsThrough) {
        added.push(trip);
        continue;
      }
      const scheduled = spell.trips[way === 0 ? offer.first - 1 : offer.next];
      const trunk = withRisingTimes(own.get(scheduled)!);
      const measureIds = [...new Set([...trunk.measureIds, measureId])];
      own.set(scheduled, { ...(way === 0 ? joined(trunk, trip) : joined(trip, trunk)), scheduled, measureIds });
    }
  }
  return [...own.values(), ...added].sort((a, b) => a.start - b.start);
}

/** Every bus's whole day under the measures. */
export function blocksOf(timetable: Timetable, buses: readonly Bus[], measures: readonly Measure[]): BusDay[] {
  const all = measures.flatMap(({ course, orders }) => {
    const measureId = measureIdOf(timetable, course);
    return orders.map((order) => ({ ...order, measureId }));
  });
  const bySpell = groupBy(all, ({ offer }) => offer.spell);
  return buses.map(({ vehicle, trips, missed, spells }) => ({
    vehicle,
    trips: [
      ...trips,
      ...spells.flatMap((spell) => (bySpell.has(spell) ? tripsOf(spell, bySpell.get(spell)!) : spell.trips.map(asScheduled))),
    ],
    missed: [...missed, ...spells.flatMap((spell) => bySpell.get(spell)?.flatMap(({ offer }) => missedIn(offer)) ?? [])],
  }));
}
