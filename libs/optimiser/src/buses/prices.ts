import { durationOf, lengthOf, seriesOf } from '#blocking';
import { entryOf } from '#collections';
import { FELT_SECONDS } from '#demand';
import type { Pattern, RouteIndex, ScheduledRun } from '#schedule';
import { capacityOf, isNamed } from '#settings';
import type { EpochSeconds, Seconds } from '#time';
import { OFFERS } from '../parameters.js';
import type { Limits, Problem } from '../problem.js';
import type { ReachModel } from '../survey/reach-model.js';
import type { RiderModel } from '../survey/rider-model.js';
import { isDuring } from '../survey/scale.js';

/** The trips of one pattern during the outage, and how many of them may be missed. */
export interface Quota {
  readonly index: number;
  readonly most: number;
}

/** What is lost if one scheduled trip is missed while its neighbours run. */
export interface Price {
  /** Its place among all trips. The next trip of its series has the next place. */
  readonly index: number;
  readonly route: RouteIndex;
  readonly quota: Quota;
  readonly metres: number;
  /** Cells, and the share of its accessibility that each loses. */
  readonly cells: Int32Array;
  readonly shares: Float32Array;
  /** The same in all, as a share of the whole loss. */
  readonly reach: number;
  readonly riderSeconds: Seconds;
  /** The riders who lose ten minutes or more: if the next trip runs, and if it is missed too. */
  readonly harmed: readonly [alone: number, inARow: number];
}

const NO_LOSS = { cells: new Int32Array(0), shares: new Float32Array(0), whole: 0 };

/** The price of every trip that a plan may cancel, worked out once for the outage. */
export class Prices {
  /** By index: the departures of all trips, series by series, with Infinity after each series. */
  readonly starts: EpochSeconds[] = [];
  /** By index: 1 for a trip that earlier orders have already cost. */
  readonly alreadyMissed: Uint8Array;
  /** By cell: the share of the whole loss that all of its accessibility stands for. */
  readonly cellWorth: Float64Array;
  readonly quotaCount: number;
  private readonly byRun = new Map<ScheduledRun, Price>();

  constructor(problem: Problem, limits: Limits, reach: ReachModel, riders: RiderModel | undefined) {
    const { settings, buses, disruptedRuns, scheduler } = problem;
    const { timetable } = scheduler.times;
    const { loss } = reach;
    this.cellWorth = loss.cellLevels.map(
      (level, cell) => level * loss.worth[Math.floor(cell / loss.hourCount)] * loss.hourWeights[cell % loss.hourCount],
    );
    const positions = new Map(disruptedRuns.map((run, position) => [run, position]));
    const peakLoads = disruptedRuns.map((_, position) => {
      const loads = problem.riders.loading.loadsOf(position);
      let peak = 0;
      for (let hop = 0; hop < loads.length; hop++) if (loads[hop] > peak) peak = loads[hop];
      return peak;
    });
    const isProtected = new Map<RouteIndex, boolean>();
    const mayLend = (route: RouteIndex): boolean =>
      !entryOf(isProtected, route, () => limits.protectedRoutes.some((name) => isNamed(timetable.routes[route], name)));

    const missed = new Set(buses.flatMap((bus) => bus.missed));
    const allSeries = seriesOf(buses.map(({ vehicle }) => vehicle));
    const quotas = new Map<Pattern, { index: number; most: number }>();
    for (const run of allSeries.flat().filter(({ start }) => isDuring(scheduler.spans, start))) {
      entryOf(quotas, run.pattern, () => ({ index: quotas.size, most: 0 })).most +=
        1 - limits.keepDepartures - Number(missed.has(run));
    }
    this.quotaCount = quotas.size;
    this.alreadyMissed = Uint8Array.from(allSeries.flatMap((series) => [...series.map((run) => Number(missed.has(run))), 0]));

    for (const series of allSeries) {
      series.forEach((run, i) => {
        const index = this.starts.push(run.start) - 1;
        const [position, next] = [positions.get(run), series[i + 1] as ScheduledRun | undefined];
        // The first and the last trip of the day stand.
        if (position === undefined || i === 0 || !next || next.start - run.start > OFFERS.longestHeadway) return;
        if (!isDuring(scheduler.spans, run.start) || !mayLend(run.pattern.route)) return;
        const [capacity, load] = [capacityOf(settings, timetable.routes[run.pattern.route]), peakLoads[position]];
        if (load > OFFERS.fullShare * capacity) return;
        const headway = next.start - run.start;
        const crowdedOut = {
          riders: Math.max(0, load + (peakLoads[positions.get(next) ?? -1] ?? 0) - capacity),
          seconds: 2 * headway,
        };
        const regrets = [...(riders?.regrets.get(position) ?? []), crowdedOut];
        const harmedBeyond = (seconds: Seconds): number =>
          regrets.reduce((sum, party) => sum + (party.seconds >= seconds ? party.riders : 0), 0);
        const { cells, shares, whole } = this.believed(reach.regrets.get(position));
        this.byRun.set(run, {
          index,
          route: run.pattern.route,
          quota: quotas.get(run.pattern)!,
          metres: lengthOf(timetable, run.pattern),
          cells,
          shares,
          reach: whole,
          riderSeconds: OFFERS.believed.riders * regrets.reduce((sum, party) => sum + party.riders * party.seconds, 0),
          harmed: [harmedBeyond(FELT_SECONDS), harmedBeyond(FELT_SECONDS / 2)],
        });
      });
      this.starts.push(Infinity);
    }
    this.priceUnseen(problem, limits);
  }

  /** Undefined for a trip that must run. */
  find(run: ScheduledRun): Price | undefined {
    return this.byRun.get(run);
  }

  /** How many times its price a trip costs when the trips after it are missed as well, since its riders wait that much longer. */
  factorOf({ index }: Price, isMissed: Uint8Array): number {
    if (!isMissed[index + 1]) return 1;
    let next = index + 2;
    while (isMissed[next]) next++;
    const { starts } = this;
    const waits = Math.min(2 * (next - index), (starts[next] - starts[index]) / Math.max(1, starts[index + 1] - starts[index]));
    return 1 + OFFERS.stillWaitingShare * (waits - 1);
  }

  /** What each cell is believed to lose, and that in all. */
  private believed(regrets: ReadonlyMap<number, number> | undefined): Pick<Price, 'cells' | 'shares'> & { whole: number } {
    if (!regrets) return NO_LOSS;
    const loss = { cells: new Int32Array(regrets.size), shares: new Float32Array(regrets.size), whole: 0 };
    let k = 0;
    regrets.forEach((share, cell) => {
      loss.cells[k] = cell;
      loss.shares[k] = OFFERS.believed.reach * share;
      loss.whole += loss.shares[k++] * this.cellWorth[cell];
    });
    return loss;
  }

  /** Adds a price for the part of each trip that lies outside the study area, or has it run where the limits say so. */
  private priceUnseen({ scheduler, inArea }: Problem, limits: Limits): void {
    const { stops } = scheduler.times.timetable;
    const shares = new Map<Pattern, number>();
    const unseenOf = ({ pattern }: ScheduledRun): number =>
      entryOf(shares, pattern, () => pattern.stops.filter((stop) => !inArea(stops[stop])).length / pattern.stops.length);
    const seen = [...this.byRun].filter(([run]) => unseenOf(run) === 0);
    const perSecond = (cost: (price: Price) => number): number =>
      new Float64Array(seen.map(([run, price]) => cost(price) / (durationOf(run) || 1))).sort()[
        Math.floor(OFFERS.unseenQuantile * seen.length)
      ] ?? 0;
    const [reach, riderSeconds] = [perSecond((price) => price.reach), perSecond((price) => price.riderSeconds)];
    for (const [run, price] of this.byRun) {
      const seconds = unseenOf(run) * durationOf(run);
      if (!limits.lendFromOutside && unseenOf(run) > OFFERS.mostUnseen) this.byRun.delete(run);
      else if (seconds > 0)
        this.byRun.set(run, {
          ...price,
          reach: price.reach + reach * seconds,
          riderSeconds: Math.max(price.riderSeconds, riderSeconds * seconds),
        });
    }
  }
}
