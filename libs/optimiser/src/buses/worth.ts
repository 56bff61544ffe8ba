import { durationOf, type Course, type Offer } from '#blocking';
import { MINUTE } from '#time';
import type { Model } from '../model.js';
import { ridersWeightOf } from '../objective.js';
import type { Outline } from '../outline/outlines.js';
import { OFFERS } from '../parameters.js';
import { isDuring } from '../survey/scale.js';
import type { Availability } from './availability.js';

/** Diminishing returns: with `n` buses for the whole outage, a course wins `n / (a + b * n)`. */
interface Returns {
  readonly a: number;
  readonly b: number;
  /** The fewest buses that it is taken to have. */
  readonly floor: number;
}

/** For each minute from the survey's start, the share of what is at stake that the buses of that minute carry. */
function stakeByMinute({ problem, reach: { loss }, origin, stakes }: Model, minutes: number): Float64Array {
  const { spans } = problem.scheduler;
  const { parties, normalSeconds, loading } = problem.riders;
  const delays = loss.hourLosses.map(() => 0);
  parties.forEach(({ leave, riders }, i) => {
    if (isDuring(spans, leave)) delays[loss.hourOf(leave)] += riders * Math.max(0, loading.seconds[i] - normalSeconds[i]);
  });
  const weight = ridersWeightOf(problem.settings);
  const hours = Array.from({ length: minutes }, (_, minute) => {
    const time = origin + minute * MINUTE;
    const left = [time - OFFERS.lag, time].find((each) => isDuring(spans, each));
    return left === undefined ? -1 : loss.hourOf(left);
  });
  const minutesOf = delays.map((_, hour) => hours.filter((other) => other === hour).length);
  const byMinute = Float64Array.from(hours, (hour) =>
    hour < 0 ? 0 : ((weight * delays[hour]) / Math.max(1, stakes.delay) + (1 - weight) * loss.hourLosses[hour]) / minutesOf[hour],
  );
  const whole = byMinute.reduce((a, b) => a + b, 0) || 1;
  return byMinute.map((stake) => stake / whole);
}

/** What one more bus wins on a course in each minute: much where the stakes are high and its buses are few. */
export class Worth {
  private readonly stakes: Float64Array;
  private readonly returns = new WeakMap<Course, Returns>();

  constructor(
    private readonly model: Model,
    private readonly availability: Availability,
  ) {
    this.stakes = stakeByMinute(model, availability.lastMinute);
  }

  knows(course: Course): boolean {
    return this.returns.has(course);
  }

  /** Fits a course's returns to what its outline wins beside the others, with fewer buses than these and with more. */
  fit(course: Course, buses: number, others: readonly Outline[]): void {
    const { outlines, sites } = this.model;
    const itinerary = sites.itineraryOf(course);
    outlines.beside(others);
    const [few, many] = OFFERS.fittedAt.map((share) => share * Math.max(1, buses));
    const busy = outlines.busyShare(durationOf({ timing: this.model.problem.scheduler.usualTiming(course, 0) }));
    const [low, high] = [few, many].map(
      (n) => n / Math.max(1e-9, OFFERS.outlineFactor * outlines.wonBy({ itinerary, buses: n / busy })),
    );
    const b = Math.max(0, Math.min((high - low) / (many - few), (0.99 * low) / few));
    this.returns.set(course, { a: low - b * few, b, floor: OFFERS.floor * buses });
  }

  /** From the survey's start up to each minute, beside the buses of these offers. */
  upTo(course: Course, offers: readonly Offer[], scale: number): Float64Array {
    const { stakes } = this;
    const { a, b, floor } = this.returns.get(course)!;
    const upTo = new Float64Array(stakes.length + 1);
    for (const offer of offers) {
      const [from, until] = this.availability.spanOf(offer, course);
      upTo[from]++;
      upTo[until]--;
    }
    for (let minute = 0, buses = 0, sum = 0; minute <= stakes.length; minute++) {
      buses += upTo[minute];
      upTo[minute] = sum;
      const divisor = a + b * Math.max(floor, buses);
      if (minute < stakes.length) sum += (scale * stakes[minute] * a) / (divisor * (divisor + b));
    }
    return upTo;
  }
}
