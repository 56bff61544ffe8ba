import { MOST_CALLS, type Frequency, type FrequencyModel } from '#accessibility';
import { durationOf, type Measure } from '#blocking';
import type { RouteIndex } from '#schedule';
import { capacityOf } from '#settings';
import { HOUR, type Seconds } from '#time';
import { measurePriceOf, ridersWeightOf, shareOfDelay, type Stakes } from '../objective.js';
import { OBJECTIVE, OUTLINE, SEARCH } from '../parameters.js';
import { serves, type GapStation, type Problem } from '../problem.js';
import type { RiderGains } from '../rider-gains.js';
import type { SitePool } from '../site-pool.js';
import type { Itinerary, Sites } from '../sites.js';
import type { ReachModel } from '../survey/reach-model.js';
import { secondsIn } from '../survey/scale.js';
import { reachSample, riderSample } from './samples.js';

/** A measure with no trips yet: where it goes, and the mean number of buses on it. */
export interface Outline {
  readonly itinerary: Itinerary;
  readonly buses: number;
}

/** The parts of the model that outlines are estimated on. */
interface Surveyed {
  readonly problem: Problem;
  readonly stakes: Stakes;
  readonly sites: Sites;
  readonly pool: SitePool;
  readonly unserved: readonly GapStation[];
  readonly reach: ReachModel;
  readonly riderGains: RiderGains;
}

/**
 * Estimates the objective for outlines, some thirty times as fast as the evaluator does for solutions. It only chooses what the
 * evaluator is shown. It holds memory until it is released.
 */
export class Outlines {
  /** The estimates so far. */
  estimates = 0;
  private readonly models: FrequencyModel[] = [];
  private readonly hops: Int32Array;
  /** By site: positions among the stations that no regular bus serves. */
  private readonly covers: readonly number[][];
  private readonly seconds: Seconds;
  /** What the outlines of the last `beside` win and cover. */
  private value = 0;
  private covered: ReadonlySet<number> = new Set();

  constructor(private readonly model: Surveyed) {
    const { settings, scheduler, engine } = model.problem;
    const weight = ridersWeightOf(settings);
    if (weight < 1) this.models.push(engine.frequencyModel(reachSample(model.reach, 1 - weight, settings.walking.changeSeconds)));
    if (weight > 0) {
      const { parties, believed } = model.riderGains;
      this.models.push(engine.frequencyModel(riderSample(parties, weight * shareOfDelay(believed, model.stakes))));
    }
    this.hops = new Int32Array(model.pool.all.length ** 2);
    this.seconds = secondsIn(scheduler.spans);
    const unserved = settings.limits.requireCoverage ? model.unserved : [];
    this.covers = model.pool.all.map((site) =>
      [...unserved.keys()].filter((i) => serves(unserved[i], site, site.stops, settings.limits)),
    );
  }

  outlineOf({ course, orders }: Measure): Outline {
    const { times } = this.model.problem.scheduler;
    const busy = orders.flatMap(({ trips }) => trips.map(durationOf)).reduce((sum, trip) => sum + trip + times.recovery(trip), 0);
    const oneWay = durationOf({ timing: this.model.problem.scheduler.usualTiming(course, 0) });
    return { itinerary: this.model.sites.itineraryOf(course), buses: busy / this.seconds / this.busyShare(oneWay) };
  }

  /** Has the next estimates made beside these outlines, and gives their value. */
  beside(outlines: readonly Outline[]): number {
    [this.value, this.covered] = [0, new Set()];
    for (const model of this.models) model.reset();
    for (const line of outlines.flatMap((outline) => this.findFrequency(outline) ?? [])) {
      this.estimates += OUTLINE.estimatesPerInclusion;
      this.value = this.models.reduce((sum, model) => sum + model.include(line), this.valueBesidesGains(line));
      this.covered = this.coveredWith(line);
    }
    return this.value;
  }

  /** Their value with one more. It is -Infinity where that is no course. */
  valueWith(outline: Outline): number {
    const line = this.findFrequency(outline);
    if (!line) return -Infinity;
    this.estimates++;
    return this.models.reduce((sum, model) => sum + model.wonBy(line), this.valueBesidesGains(line));
  }

  /** What one more wins beside them, before any price. It need not be a course that the search could design. */
  wonBy({ itinerary: { route, terminal, sites }, buses }: Outline): number {
    const stops = [...(terminal ? [terminal.arrival] : []), ...sites.map((site) => site.stops[0])];
    const calls = [...new Set(stops.map(this.model.pool.positionOf))].filter((site) => site >= 0).slice(0, MOST_CALLS);
    if (calls.length < 2) return 0;
    this.estimates++;
    const line = this.frequencyOf(route, calls, buses);
    return this.models.reduce((sum, model) => sum + model.wonBy(line), 0);
  }

  release(): void {
    for (const model of this.models) model.release();
  }

  /** A bus loses part of a trip as it joins a course and leaves it, so a long course makes less of the time that it is given. */
  busyShare(oneWay: Seconds): number {
    return 1 / (1 + (OUTLINE.lostShare * oneWay) / Math.min(this.seconds, OUTLINE.usualOrder));
  }

  private valueBesidesGains(line: Frequency): number {
    const price = measurePriceOf(this.model.stakes, line.sites.length);
    return this.value + OBJECTIVE.uncoveredPrice * (this.coveredWith(line).size - this.covered.size) - price;
  }

  private coveredWith({ sites, headway }: Frequency): ReadonlySet<number> {
    const coversMore = headway <= HOUR && sites.some((site) => this.covers[site].length > 0);
    return coversMore ? new Set([...this.covered, ...sites.flatMap((site) => this.covers[site])]) : this.covered;
  }

  private findFrequency({ itinerary: { route, terminal, sites: calls }, buses }: Outline): Frequency | undefined {
    const { pool, problem } = this.model;
    const { times } = problem.scheduler;
    const { feed } = times.timetable.routes[route];
    const sites = terminal ? [pool.positionOf(terminal.arrival)] : [];
    for (const call of calls) {
      const site = pool.positionOf(call.stops[0]);
      if (call.feed !== feed || sites.includes(site)) return undefined;
      sites.push(site);
    }
    if (sites.length < 2 || sites.length > MOST_CALLS || sites.includes(-1)) return undefined;
    const line = this.frequencyOf(route, sites, buses);
    return line.oneWay <= SEARCH.longestWay ? line : undefined;
  }

  private frequencyOf(route: RouteIndex, sites: readonly number[], buses: number): Frequency & { oneWay: Seconds } {
    const { problem } = this.model;
    const { times } = problem.scheduler;
    const last = sites.length - 1;
    const hops = new Array<Seconds>(2 * last);
    let [out, back] = [0, 0];
    for (let i = 0; i < last; i++) {
      out += hops[i] = this.hop(sites[i], sites[i + 1]);
      back += hops[last + i] = this.hop(sites[last - i], sites[last - i - 1]);
    }
    const headway = (out + back + times.recovery(out) + times.recovery(back)) / (buses * this.busyShare(out));
    const seats = (OUTLINE.usableSeats * capacityOf(problem.settings, times.timetable.routes[route]) * this.seconds) / headway;
    return { sites, hops, headway: OUTLINE.unevenness * headway, seats, oneWay: out };
  }

  /** With the dwell, as the mean over the sides of the road. */
  private hop(from: number, to: number): Seconds {
    const { all } = this.model.pool;
    const key = from * all.length + to;
    if (this.hops[key] === 0) {
      const { times, spans } = this.model.problem.scheduler;
      const time = Math.min(spans[0].from + HOUR, spans[0].until);
      const hops = all[from].stops.flatMap((here) => all[to].stops.map((there) => times.hop(here, there, time)));
      this.hops[key] = hops.reduce((a, b) => a + b) / hops.length + times.bus.dwellSeconds;
    }
    return this.hops[key];
  }
}
