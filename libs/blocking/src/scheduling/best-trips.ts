import { MINUTE } from '#time';
import type { CourseTimes } from './course-times.js';
import { departureAt, Headways, type Departure } from './headways.js';
import type { Join, Leeway } from './leeway.js';
import { SPACING } from './parameters.js';

/** The trips of one bus, to and fro from a join. */
export interface Chain {
  readonly join: Join;
  /** The minute at which each leaves. */
  readonly minutes: readonly number[];
  /** The last runs through on to the bus's own line. */
  readonly endsThrough: boolean;
  readonly departures: readonly Departure[];
}

const [WAITS, LEAVES, RUNS_THROUGH] = [0, 1, 2];

/** Finds the trips that add most to a course, by dynamic programming over the minutes at which a bus can leave either end. */
export class BestTrips {
  readonly headways: Headways;
  /** By minute, with the way in the lowest bit: what a bus that is ready there can still add, and what it then does. */
  private readonly values: Float64Array;
  private readonly choices: Uint8Array;

  constructor(private readonly courseTimes: CourseTimes) {
    this.headways = new Headways(courseTimes.minuteCount);
    this.values = new Float64Array(2 * courseTimes.minuteCount + 2);
    this.choices = new Uint8Array(this.values.length);
  }

  /** Undefined where the bus has time for no trip. */
  find(leeway: Leeway): Chain | undefined {
    const { courseTimes } = this;
    const { joins, lastMinutes, throughAt } = leeway;
    const through = throughAt === undefined ? -1 : Math.floor((throughAt - courseTimes.timeOf(0)) / MINUTE);
    const last = Math.max(lastMinutes[0], lastMinutes[1], through);
    let first = last + 1;
    for (const { time, offset } of joins) first = Math.min(first, courseTimes.minuteOf(time) - offset - 1);
    if (first > last || last < 0) return undefined;
    this.headways.weigh(first, last);
    this.fill(leeway, Math.max(0, first), last, through);
    for (;;) {
      const chain = this.bestChain(leeway, Math.max(0, first), last);
      if (!chain || leeway.confirms(chain.join, chain.minutes[0])) return chain;
    }
  }

  private fill({ course, lastMinutes }: Leeway, first: number, last: number, through: number): void {
    const { values, choices } = this;
    const { gains } = this.headways;
    const turns = this.courseTimes.turnsOf(course);
    const shift = departureAt(0, 0);
    const end = 2 * last + 1;
    values[end + 1] = values[end + 2] = 0;
    for (let at = end; at >= 2 * first; at--) {
      let value = values[at + 2];
      let choice = WAITS;
      const next = turns[at];
      if (next >= 0 && at >> 1 <= lastMinutes[at & 1]) {
        const leaving = gains[at + shift] + (next <= end ? values[next] : 0);
        if (leaving >= value) {
          value = leaving;
          choice = LEAVES;
        }
      }
      if (at === 2 * through + 1 && gains[at + shift] + SPACING.through > value) {
        value = gains[at + shift] + SPACING.through;
        choice = RUNS_THROUGH;
      }
      values[at] = value;
      choices[at] = choice;
    }
  }

  private bestChain({ course, joins, lastMinutes }: Leeway, first: number, last: number): Chain | undefined {
    const { values, courseTimes } = this;
    const { gains } = this.headways;
    const turns = courseTimes.turnsOf(course);
    let best: Join | undefined;
    let [most, bestMinute, caughtBefore] = [-Infinity, 0, 0];
    for (const join of joins) {
      const { way, call, time, offset, share, runsThrough } = join;
      const soonest = Math.max(first, courseTimes.minuteOf(time));
      // It waits on the way only for a trip that it could not have caught at an earlier call.
      const latest = call === 0 ? soonest : Math.min(lastMinutes[way] + offset, caughtBefore + offset - 1, last);
      caughtBefore = soonest - offset;
      for (let minute = soonest; minute <= latest && minute <= last; minute++) {
        let value = values[2 * minute + way];
        if (call > 0 || runsThrough) {
          if (turns[2 * minute] < 0 || minute - offset > lastMinutes[way]) continue;
          const ready = this.readyAfter(join, minute);
          value = share * gains[departureAt(way, minute - offset)] + (ready <= last ? values[2 * ready + 1 - way] : 0);
        }
        if (value === 0) continue;
        value += (runsThrough ? SPACING.through : 0) - (SPACING.deadhead * join.deadhead) / MINUTE;
        if (value > most) [best, most, bestMinute] = [join, value, minute];
      }
    }
    return best && this.chainFrom(best, bestMinute, last, turns);
  }

  private readyAfter({ time, turnsAfter, runsThrough }: Join, minute: number): number {
    return Math.ceil((runsThrough ? (time - this.courseTimes.timeOf(0)) / MINUTE : minute) + turnsAfter);
  }

  private chainFrom(join: Join, minute: number, last: number, turns: Int32Array): Chain {
    const [minutes, departures]: number[][] = [[], []];
    let at = 2 * minute + join.way;
    if (join.call > 0 || join.runsThrough) {
      minutes.push(minute);
      if (join.share >= SPACING.closingShare) departures.push(departureAt(join.way, minute - join.offset));
      at = 2 * this.readyAfter(join, minute) + 1 - join.way;
    }
    for (; at >> 1 <= last; at = this.choices[at] === WAITS ? at + 2 : turns[at]) {
      if (this.choices[at] === WAITS) continue;
      minutes.push(at >> 1);
      departures.push(departureAt(at & 1, at >> 1));
      if (this.choices[at] === RUNS_THROUGH) return { join, minutes, endsThrough: true, departures };
    }
    return { join, minutes, endsThrough: false, departures };
  }
}
