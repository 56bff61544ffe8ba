import { endOf, type StopIndex } from '#schedule';
import type { EpochSeconds } from '#time';
import { firstStop, lastStop } from './course.js';
import type { Driving } from './driving.js';
import { groupBy, type Working } from './working.js';

const NONE = -1;

/** When the bus is free again. A trip that ends as scheduled has its recovery time in the timetable already. */
export function readyAfter(driving: Driving, working: Working): EpochSeconds {
  const { scheduled } = working;
  const endsAsScheduled = scheduled && endOf(scheduled) === endOf(working) && lastStop(scheduled) === lastStop(working);
  return endOf(working) + (endsAsScheduled ? 0 : driving.rules.layover);
}

export interface ChainHints {
  /** Trips with the same label follow each other where they can. */
  readonly labelOf: (working: Working) => string | undefined;
  /** A labelled trip that leaves before this keeps its bus. */
  readonly settledUntil: EpochSeconds;
}

/** The fewest buses that run a set of trips: a minimum path cover, found as a maximum matching of each trip to the next. */
class Chaining {
  private readonly trips: readonly Working[];
  private readonly ready: readonly EpochSeconds[];
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private readonly settled = new Set<number>();
  /** The trips that leave each stop, by time. */
  private readonly departures: { stop: StopIndex; trips: number[] }[];
  private readonly deadheads = new Map<StopIndex, number[]>();

  constructor(
    private readonly driving: Driving,
    workings: readonly Working[],
  ) {
    this.trips = workings.toSorted((a, b) => a.start - b.start);
    this.ready = this.trips.map((trip) => readyAfter(driving, trip));
    this.next = new Int32Array(workings.length).fill(NONE);
    this.previous = new Int32Array(workings.length).fill(NONE);
    this.departures = [...groupBy(this.trips.keys(), (i) => firstStop(this.trips[i]))].map(([stop, trips]) => ({ stop, trips }));
  }

  linkLabelled({ labelOf, settledUntil }: ChainHints): void {
    for (const [label, trips] of groupBy(this.trips.keys(), (i) => labelOf(this.trips[i]))) {
      if (label === undefined) continue;
      for (let k = 1; k < trips.length; k++) {
        const [i, j] = [trips[k - 1], trips[k]];
        if (this.ready[i] + this.deadhead(i, j) > this.trips[j].start) continue;
        this.link(i, j);
        if (this.trips[j].start < settledUntil) this.settled.add(j);
      }
    }
  }

  /** The natural links, made first so that few buses change line: turn round at the terminal, first in first out. */
  linkAtTerminals(): void {
    for (const trips of groupBy(this.trips.keys(), (i) => this.trips[i].pattern.route).values()) {
      const waiting: number[] = [];
      for (const j of trips) {
        const turns = (i: number): boolean => this.ready[i] <= this.trips[j].start && this.deadhead(i, j) === 0;
        const at = this.previous[j] === NONE ? waiting.findIndex(turns) : NONE;
        if (at !== NONE) this.link(waiting.splice(at, 1)[0], j);
        if (this.next[j] === NONE) waiting.push(j);
      }
    }
  }

  /** Saves a bus for each augmenting path. Trips that a failed search saw cannot help the next, so they stay marked. */
  saveBuses(): void {
    const allUnseen = (): number[] => this.departures.map(({ trips }) => trips.length);
    let unseen = allUnseen();
    for (let i = 0; i < this.trips.length; i++) {
      if (this.next[i] === NONE && this.augment(i, unseen)) unseen = allUnseen();
    }
  }

  blocks(): Working[][] {
    const blocks: Working[][] = [];
    this.previous.forEach((before, first) => {
      if (before !== NONE) return;
      const block: Working[] = [];
      for (let i = first; i !== NONE; i = this.next[i]) block.push(this.trips[i]);
      blocks.push(block);
    });
    return blocks;
  }

  /** Breadth first. A bus can take any departure of a stop after some time, so one count per stop marks all that were seen. */
  private augment(root: number, unseen: number[]): boolean {
    const reachedFrom = new Map<number, number>();
    const queue = [root];
    for (const i of queue) {
      const deadheads = this.deadheadsFrom(lastStop(this.trips[i]));
      let [free, freeCost] = [NONE, Infinity];
      this.departures.forEach(({ trips }, place) => {
        const earliest = Math.max(this.ready[i] + deadheads[place], this.trips[i].start + 1);
        while (unseen[place] > 0 && this.trips[trips[unseen[place] - 1]].start >= earliest) {
          const j = trips[--unseen[place]];
          if (this.settled.has(j)) continue;
          reachedFrom.set(j, i);
          const cost = this.trips[j].start + deadheads[place];
          if (this.previous[j] !== NONE) queue.push(this.previous[j]);
          else if (cost < freeCost) [free, freeCost] = [j, cost];
        }
      });
      if (free === NONE) continue;
      for (let j = free; j !== NONE;) {
        const from = reachedFrom.get(j)!;
        const displaced = this.next[from];
        this.link(from, j);
        j = displaced;
      }
      return true;
    }
    return false;
  }

  private link(i: number, j: number): void {
    this.next[i] = j;
    this.previous[j] = i;
  }

  private deadhead(i: number, j: number): number {
    return this.driving.deadhead(lastStop(this.trips[i]), firstStop(this.trips[j]));
  }

  private deadheadsFrom(from: StopIndex): number[] {
    let row = this.deadheads.get(from);
    if (!row) this.deadheads.set(from, (row = this.departures.map(({ stop }) => this.driving.deadhead(from, stop))));
    return row;
  }
}

/** Chains trips into as few blocks as layovers and empty running allow. */
export function chain(driving: Driving, workings: readonly Working[], hints?: ChainHints): Working[][] {
  const chaining = new Chaining(driving, workings);
  if (hints) chaining.linkLabelled(hints);
  chaining.linkAtTerminals();
  chaining.saveBuses();
  return chaining.blocks();
}
