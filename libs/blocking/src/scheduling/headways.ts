import { SPACING } from './parameters.js';

/** A trip that joins on the way counts from when it would have left the start, which can be this many minutes before the first. */
export const EARLY_MINUTES = 120;

/** A departure from the start of a way: its minute, with the way in the lowest bit. */
export type Departure = number;

export const departureAt = (way: number, minute: number): Departure =>
  2 * (Math.max(-EARLY_MINUTES, minute) + EARLY_MINUTES) + way;

/** What the riders who come during a gap of so many minutes get from the trip that ends it. */
const valueOf = (gap: number): number => (gap * SPACING.halvingHeadway) / (gap + SPACING.halvingHeadway);

/** The departures along one course, and what one more would add to them. */
export class Headways {
  /** By departure, as `weigh` last found them. */
  readonly gains: Float64Array;
  private readonly counts: Int16Array;
  private readonly values: Float64Array;

  constructor(private readonly minutes: number) {
    const size = minutes + EARLY_MINUTES + 1;
    [this.counts, this.gains] = [new Int16Array(2 * size), new Float64Array(2 * size)];
    this.values = Float64Array.from({ length: 2 * size + 2 }, (_, gap) => valueOf(gap));
  }

  clear(): void {
    this.counts.fill(0);
    // Without an end to the last gap, buses would stretch their headways to leave as late as they may.
    this.count([departureAt(0, this.minutes), departureAt(1, this.minutes)], 1);
  }

  count(departures: readonly Departure[], by: 1 | -1): void {
    for (const departure of departures) if (departure < this.counts.length) this.counts[departure] += by;
  }

  /** Works out the gains between two minutes. A trip wins most in the middle of a long gap. */
  weigh(from: number, until: number): void {
    const { counts, gains, values } = this;
    const { length } = counts;
    for (let way = 0; way < 2; way++) {
      const [first, last] = [departureAt(way, from), departureAt(way, Math.min(until, this.minutes))];
      let before = first - 2;
      while (before >= 0 && counts[before] === 0) before -= 2;
      if (before < 0) before -= length;
      for (let at = first; at <= last;) {
        let after = at;
        while (counts[after] === 0) after += 2;
        const whole = values[(after - before) >> 1] - SPACING.seats;
        for (const end = Math.min(after, last); at <= end; at += 2)
          gains[at] = values[(at - before) >> 1] + values[(after - at) >> 1] - whole;
        before = after;
      }
    }
  }
}
