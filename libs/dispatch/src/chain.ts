import { endOf, type RouteIndex, type StopIndex } from '#schedule';
import type { EpochSeconds, Seconds } from '#time';
import { firstStop, lastStop } from './course.js';
import type { EmptyRunning } from './empty-running.js';
import type { Working } from './working.js';

export interface ChainHints {
  /** Trips with the same label follow each other where they can. */
  readonly labelOf: (working: Working) => string | undefined;
  /** A labelled trip that leaves before this keeps its bus. */
  readonly settledUntil: EpochSeconds;
}

/** A stop at which trips start or end. */
interface Place {
  readonly stop: StopIndex;
  readonly number: number;
  /** To each other place, by its number. */
  readonly deadheads: Seconds[];
  /** The trips that end here, by the time at which their bus is ready. */
  readonly arrivals: Trip[];
  /** In one search: how many of those it has seen, and the latest departure from here that it has looked for a bus for. */
  seen: number;
  latest: EpochSeconds;
}

interface Trip {
  readonly working: Working;
  readonly start: EpochSeconds;
  readonly route: RouteIndex;
  readonly label?: string;
  readonly from: Place;
  readonly to: Place;
  readonly ready: EpochSeconds;
  previous?: Trip;
  next?: Trip;
  settled?: boolean;
  /** In one search: the trip that this one's bus could run instead of its next. */
  wantedBy?: Trip;
}

/** When the bus is free again. A trip that ends at its scheduled stop has its recovery time in the timetable already. */
function readyAfter(empty: EmptyRunning, working: Working): EpochSeconds {
  const endsAsScheduled = working.scheduled && lastStop(working.scheduled) === lastStop(working);
  return Math.max(working.start + 1, endOf(working) + (endsAsScheduled ? 0 : empty.layover));
}

/**
 * Gives trips to buses in order of departure, with as few buses as there can be: a minimum path cover, kept as a maximum matching
 * of each trip to the one before it.
 */
export class Chaining {
  buses = 0;
  private readonly trips: Trip[] = [];
  /** The last trip of each bus. */
  private readonly last: Trip[] = [];
  private readonly places = new Map<StopIndex, Place>();
  private readonly ends: Place[] = [];

  constructor(
    private readonly empty: EmptyRunning,
    private readonly hints?: ChainHints,
  ) {}

  /**
   * Adds a trip that leaves no earlier than the last, on a bus that is out already or, below `mostBuses`, on a new one. Where
   * there is no bus it adds nothing, and returns the trips whose bus would do if they were given up.
   */
  add(working: Working, mostBuses = Infinity): Working[] | undefined {
    const [from, to] = [this.place(firstStop(working)), this.place(lastStop(working))];
    const trip: Trip = {
      working,
      start: working.start,
      route: working.pattern.route,
      label: this.hints?.labelOf(working),
      from,
      to,
      ready: readyAfter(this.empty, working),
      previous: undefined,
      next: undefined,
      settled: false,
      wantedBy: undefined,
    };
    const blocking = this.takeWaitingBus(trip) ? undefined : this.freeABus(trip);
    if (blocking && this.buses >= mostBuses) return blocking.map((other) => other.working);
    if (blocking) this.buses++;
    if (to.arrivals.length === 0 && !this.ends.includes(to)) this.ends.push(to);
    to.arrivals.splice(to.arrivals.findLastIndex(({ ready }) => ready <= trip.ready) + 1, 0, trip);
    this.trips.push(trip);
    this.last.push(trip);
    return undefined;
  }

  /** Takes back the trips that leave at or after a time. */
  rewindTo(time: EpochSeconds): Working[] {
    const taken = this.trips.splice(this.trips.findLastIndex(({ working }) => working.start < time) + 1);
    for (const trip of taken.toReversed()) {
      trip.to.arrivals.splice(trip.to.arrivals.lastIndexOf(trip), 1);
      this.last.splice(this.last.lastIndexOf(trip), 1);
      if (!trip.previous) this.buses--;
      else this.last.push(Object.assign(trip.previous, { next: undefined }));
    }
    return taken.map((trip) => trip.working);
  }

  /** The last trip of each bus. */
  get running(): Working[] {
    return this.last.map(({ working }) => working);
  }

  get blocks(): Working[][] {
    return this.trips
      .filter(({ previous }) => !previous)
      .map((first) => {
        const block: Working[] = [];
        for (let trip: Trip | undefined = first; trip; trip = trip.next) block.push(trip.working);
        return block;
      });
  }

  /** The bus with the same label, else one that turns round on its own line, else the nearest; first in, first out. */
  private takeWaitingBus(trip: Trip): boolean {
    let best: Trip | undefined;
    let least = Infinity;
    const { start } = trip;
    for (const before of this.last) {
      if (before.ready > start) continue;
      const deadhead = this.deadhead(before.to, trip.from);
      if (before.ready + deadhead > start) continue;
      const sameLine = before.route === trip.route;
      const cost = trip.label !== undefined && before.label === trip.label ? -1 : 2 * deadhead + (sameLine ? 0 : 1);
      if (cost < least || (cost === least && before.ready < best!.ready)) [best, least] = [before, cost];
    }
    if (best) this.link(best, trip);
    trip.settled = least < 0 && start < this.hints!.settledUntil;
    return best !== undefined;
  }

  /** Looks for an augmenting path, breadth first. Where there is none, returns the trips that it tried to find another bus for. */
  private freeABus(root: Trip): Trip[] | undefined {
    for (const place of this.places.values()) [place.seen, place.latest] = [0, -Infinity];
    const queue = [root];
    for (const trip of queue) {
      // An earlier departure from the same place can use no bus that a later one could not.
      const { start } = trip;
      if (start <= trip.from.latest) continue;
      trip.from.latest = start;
      for (const place of this.ends) {
        const by = start - this.deadhead(place, trip.from);
        const from = place.seen;
        while (place.seen < place.arrivals.length && place.arrivals[place.seen].ready <= by) place.seen++;
        for (let i = place.seen - 1; i >= from; i--) {
          const before = place.arrivals[i];
          before.wantedBy = trip;
          if (!before.next) return this.shiftFrom(before);
          if (!before.next.settled) queue.push(before.next);
        }
      }
    }
    const isSeen = ({ to, ready }: Trip): boolean => to.seen > 0 && ready <= to.arrivals[to.seen - 1].ready;
    return queue.slice(1).filter((trip) => !isSeen(trip));
  }

  private shiftFrom(free: Trip): undefined {
    for (let before: Trip | undefined = free; before;) {
      const trip: Trip = before.wantedBy!;
      const displaced: Trip | undefined = trip.previous;
      this.link(before, trip);
      before = displaced;
    }
  }

  private link(before: Trip, trip: Trip): void {
    if (!before.next) this.last.splice(this.last.indexOf(before), 1);
    before.next = trip;
    trip.previous = before;
  }

  private deadhead(from: Place, to: Place): Seconds {
    return (from.deadheads[to.number] ??= this.empty.seconds(from.stop, to.stop));
  }

  private place(stop: StopIndex): Place {
    let place = this.places.get(stop);
    if (!place)
      this.places.set(stop, (place = { stop, number: this.places.size, deadheads: [], arrivals: [], seen: 0, latest: 0 }));
    return place;
  }
}

export const byStart = <T extends { start: EpochSeconds }>(runs: readonly T[]): T[] => runs.toSorted((a, b) => a.start - b.start);

/** Chains trips into as few blocks as layovers and empty running allow. */
export function chain(empty: EmptyRunning, workings: readonly Working[], hints?: ChainHints): Working[][] {
  const chaining = new Chaining(empty, hints);
  for (const working of byStart(workings)) chaining.add(working);
  return chaining.blocks;
}
