import { endOf, type Route, type Run, type Timetable } from '#schedule';
import { HOUR, MINUTE, type EpochSeconds, type TimeWindow } from '#time';
import { DAYS, daysAround, type Day } from './days.js';

const SLOT = 15 * MINUTE;
/** Keeps time moving where nothing runs. */
const LEAST_WEIGHT = 1e-6;

/**
 * From each hour on: how full vehicles are against the peak, since demand rises and falls more steeply than service does,
 * and the share of journeys that lead home.
 */
const WEEKDAY = [
  { hour: 0, fullness: 0.3, homeward: 0.8 },
  { hour: 5, fullness: 0.6, homeward: 0.1 },
  { hour: 7, fullness: 1, homeward: 0.1 },
  { hour: 9, fullness: 0.7, homeward: 0.3 },
  { hour: 12, fullness: 0.75, homeward: 0.5 },
  { hour: 16, fullness: 1, homeward: 0.8 },
  { hour: 19, fullness: 0.6, homeward: 0.8 },
  { hour: 21, fullness: 0.4, homeward: 0.8 },
];
const WEEKEND = [
  { hour: 0, fullness: 0.3, homeward: 0.8 },
  { hour: 5, fullness: 0.3, homeward: 0.2 },
  { hour: 10, fullness: 0.7, homeward: 0.4 },
  { hour: 16, fullness: 0.7, homeward: 0.7 },
  { hour: 20, fullness: 0.4, homeward: 0.8 },
];

type TimeOfDay = (typeof WEEKDAY)[number];

function timeOfDay(time: EpochSeconds, days: readonly Day[]): TimeOfDay {
  const { origin, bit } = days.findLast((day) => day.origin <= time) ?? days[0];
  const times = bit & DAYS.weekend ? WEEKEND : WEEKDAY;
  return times.findLast(({ hour }) => origin + hour * HOUR <= time) ?? times[0];
}

/** When riders travel: in step with the room on the move, and with how full it is at that time of day. */
export class Rhythm {
  private readonly times: TimeOfDay[];
  /** By slot, and one more: the weight of all slots before it. */
  private readonly sums: Float64Array;

  constructor(
    timetable: Timetable,
    private readonly span: TimeWindow,
    capacityOf: (route: Route) => number,
    runs: readonly Run[] = timetable.runsDuring(span),
  ) {
    const days = daysAround(span, timetable.timeZone);
    const count = Math.max(1, Math.ceil((span.until - span.from) / SLOT));
    this.times = Array.from({ length: count }, (_, slot) => timeOfDay(span.from + (slot + 0.5) * SLOT, days));
    const capacities = timetable.routes.map((route) => capacityOf(route));
    const room = new Float64Array(count);
    for (const run of runs) {
      const [first, last] = [(run.start - span.from) / SLOT, Math.min(count, (endOf(run) - span.from) / SLOT)];
      for (let slot = Math.max(0, Math.floor(first)); slot < last; slot++) {
        room[slot] += capacities[run.pattern.route] * (Math.min(last, slot + 1) - Math.max(first, slot));
      }
    }
    this.sums = new Float64Array(count + 1);
    room.forEach((places, slot) => (this.sums[slot + 1] = this.sums[slot] + places * this.times[slot].fullness + LEAST_WEIGHT));
  }

  at(time: EpochSeconds): TimeOfDay {
    return this.times[this.slotOf(time)];
  }

  /** In proportion to the riders who leave in a part of the span. */
  weightOf({ from, until }: TimeWindow): number {
    return this.weightBefore(until) - this.weightBefore(from);
  }

  /** The time by which this share of a window's riders have left. */
  timeOf(window: TimeWindow, share: number): EpochSeconds {
    const { sums } = this;
    const weight = this.weightBefore(window.from) + share * this.weightOf(window);
    let slot = this.slotOf(window.from);
    while (slot + 2 < sums.length && sums[slot + 1] <= weight) slot++;
    const time = this.span.from + (slot + (weight - sums[slot]) / (sums[slot + 1] - sums[slot])) * SLOT;
    return Math.max(window.from, Math.min(window.until - 1, Math.floor(time)));
  }

  private slotOf(time: EpochSeconds): number {
    return Math.max(0, Math.min(this.times.length - 1, Math.floor((time - this.span.from) / SLOT)));
  }

  private weightBefore(time: EpochSeconds): number {
    const slot = this.slotOf(time);
    return this.sums[slot] + ((time - this.span.from) / SLOT - slot) * (this.sums[slot + 1] - this.sums[slot]);
  }
}
