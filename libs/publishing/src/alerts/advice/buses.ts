import { runKey, type Route, type RouteIndex, type ScheduledRun, type StopIndex, type Timetable } from '#schedule';
import type { EpochSeconds, Seconds, TimeWindow } from '#time';
import { headsignAt, type Added, type TripChange } from '../../trip-change.js';

export interface BusCall {
  readonly stop: StopIndex;
  readonly departure: EpochSeconds;
  readonly canBoard: boolean;
  readonly canAlight: boolean;
  readonly headsign: string;
}

/** Where an added trip runs off its line: calls `first` to `last`, the line's terminal included. */
export interface Stretch {
  readonly kind: 'shuttle' | 'onward' | 'inbound';
  readonly first: number;
  readonly last: number;
}

/** A bus trip as riders are told of it. */
export interface BusTrip {
  readonly route: Route;
  readonly calls: readonly BusCall[];
  readonly stretches: readonly Stretch[];
}

export function nameOf(timetable: Timetable, stop: StopIndex): string {
  return timetable.stops[stop].name || timetable.stops[stop].id;
}

/** Our sentences say "towards" themselves. */
function destinationOf(headsign: string): string {
  return headsign.replace(/^(to|towards?|vers|direction|richtung|nach|richting|naar|hacia|verso|sentido)\s+/i, '');
}

export function scheduledBus(timetable: Timetable, run: ScheduledRun, delay: Seconds = 0): BusTrip {
  const { pattern, timing, trip } = run;
  const headsign = destinationOf(headsignAt(timetable, run, pattern.stops.length - 1));
  const calls = pattern.stops.map((stop, position) => ({
    stop,
    departure: run.start + delay + timing.departures[position],
    canBoard: pattern.canBoard[position] && position < pattern.stops.length - 1,
    canAlight: pattern.canAlight[position],
    headsign: destinationOf(trip.callDetails[position].headsign ?? '') || headsign,
  }));
  return { route: timetable.routes[pattern.route], calls, stretches: [] };
}

/** A trip that makes over half the stops of one of its route's patterns extends the line. Any other is a shuttle. */
function stretchesOf(timetable: Timetable, route: Route, stops: readonly StopIndex[]): Stretch[] {
  const last = stops.length - 1;
  const [line] = (route.mode === 'rail' ? [] : timetable.patternsOf(route.index))
    .map((pattern) => ({ pattern, made: positionsAlong(pattern.stops, stops) }))
    .filter(({ pattern, made }) => made.length > pattern.stops.length / 2)
    .sort((a, b) => b.made.length - a.made.length);
  if (!line) return [{ kind: 'shuttle', first: 0, last }];
  const stretches: Stretch[] = [
    { kind: 'inbound', first: 0, last: line.made[0] },
    { kind: 'onward', first: line.made[line.made.length - 1], last },
  ];
  return stretches.filter(
    (each) => new Set(stops.slice(each.first, each.last + 1).map((stop) => nameOf(timetable, stop))).size > 1,
  );
}

/** The positions in `stops` at which they follow the pattern, in its order. */
function positionsAlong(pattern: readonly StopIndex[], stops: readonly StopIndex[]): number[] {
  const positions: number[] = [];
  for (const stop of pattern) {
    const position = stops.indexOf(stop, (positions.at(-1) ?? -1) + 1);
    if (position >= 0) positions.push(position);
  }
  return positions;
}

function addedBus(timetable: Timetable, { trip }: Added): BusTrip {
  const route = timetable.findRoute(trip.feed, trip.routeId)!;
  const calls = trip.calls.map(({ stopId, departure, noPickup, noDropOff, headsign }, position) => ({
    stop: timetable.findStop(trip.feed, stopId)!.index,
    departure,
    canBoard: !noPickup && position < trip.calls.length - 1,
    canAlight: !noDropOff,
    headsign: destinationOf(headsign ?? trip.headsign),
  }));
  return {
    route,
    calls,
    stretches: stretchesOf(
      timetable,
      route,
      calls.map(({ stop }) => stop),
    ),
  };
}

/** The buses that the feeds say will run: the timetable's, with the plan's validated changes. */
export class PublishedBuses {
  readonly added: readonly BusTrip[];
  /** The runs that are cancelled with no trip in their place. */
  readonly gone: readonly ScheduledRun[];
  private readonly changed: ReadonlyMap<string, TripChange>;

  constructor(
    private readonly timetable: Timetable,
    changes: readonly TripChange[],
  ) {
    this.added = changes.flatMap((change) => (change.kind === 'added' ? addedBus(timetable, change) : []));
    this.gone = changes.flatMap((change) => (change.kind === 'cancelled' && !change.replaced ? change.run : []));
    this.changed = new Map(changes.flatMap((change) => (change.kind === 'added' ? [] : [[runKey(change.run), change]])));
  }

  /** Those of the timetable's runs of these routes that still run, at their published times. */
  scheduled(window: TimeWindow, routes: ReadonlySet<RouteIndex>): BusTrip[] {
    return this.timetable.runsDuring(window, routes).flatMap((run) => {
      const change = this.changed.get(runKey(run));
      return change?.kind === 'cancelled' ? [] : scheduledBus(this.timetable, run, change?.kind === 'retimed' ? change.delay : 0);
    });
  }
}
