import type { Course, Measure } from '#blocking';
import { entryOf } from '#collections';
import type { Route } from '#schedule';
import { HOUR, type EpochSeconds } from '#time';
import { BusStops } from './bus-stops.js';
import { ridersWeightOf, type Stakes } from './objective.js';
import { Outlines } from './outline/outlines.js';
import { OBJECTIVE } from './parameters.js';
import { Prices } from './buses/prices.js';
import type { GapStation, Limits, Problem } from './problem.js';
import { RiderGains } from './rider-gains.js';
import { Signs } from './signs.js';
import { SitePool } from './site-pool.js';
import { Sites } from './sites.js';
import { ReachLoss } from './survey/reach-loss.js';
import { ReachModel } from './survey/reach-model.js';
import { riderModelOf, type Loaded, type RiderModel } from './survey/rider-model.js';
import { isDuring, scaleOf, type Scale } from './survey/scale.js';

export function stakesOf({ riders: { parties, normalSeconds, loading }, limits }: Problem): Stakes {
  const delay = parties.reduce((sum, { riders }, i) => sum + riders * (loading.seconds[i] - normalSeconds[i]), 0);
  return { delay, isSudden: limits.busesTold < Infinity };
}

/** A problem once it is surveyed: all that candidates are made from and evaluated on. It holds memory until it is released. */
export class Model {
  readonly stakes: Stakes;
  readonly sites: Sites;
  readonly signs: Signs;
  /** A route for each operator that could run shuttles, the largest first. */
  readonly shuttleRoutes: readonly Route[];
  readonly pool: SitePool;
  readonly reach: ReachModel;
  /** The closed stations with no regular bus within the walk. */
  readonly unserved: readonly GapStation[];
  /** The survey's times count from here. */
  readonly origin: EpochSeconds;
  private readonly scale: Scale;
  private readonly prices = new Map<string, Prices>();
  private plan?: Loaded;
  private outlined?: Outlines;
  private surveyed?: RiderModel & { gains: RiderGains };

  /** The stops of the `kept` courses become sites. */
  constructor(
    readonly problem: Problem,
    kept: readonly Course[] = [],
  ) {
    const { settings, scheduler, engine, disruptedRuns } = problem;
    const { times } = scheduler;
    const { routes } = times.timetable;
    const scale = (this.scale = scaleOf(problem));
    const busStops = new BusStops(
      times.timetable,
      disruptedRuns.filter(({ start }) => isDuring(scheduler.spans, start, HOUR / 2)),
    );
    const hasBus = (station: GapStation): boolean =>
      busStops.nearby.within(station, settings.limits.stationWalkMetres).some(({ item }) => item.departures.size > 0);
    this.unserved = problem.stations.filter((station) => !hasBus(station));
    this.origin = scale.window.from;
    this.sites = new Sites(times, busStops);
    this.signs = new Signs(times.timetable, settings, busStops);
    this.shuttleRoutes = this.signs.forOperatorsNear([...new Set(problem.corridors.flat())]);

    const forRiders = ridersWeightOf(settings) > 0;
    const survey = engine.survey(disruptedRuns, scale.window, ({ pattern }) => routes[pattern.route].mode === 'bus');
    try {
      const loss = new ReachLoss(problem, scale, survey);
      this.pool = new SitePool(problem, this.sites, loss, {
        size: scale.sites,
        shuttleRoutes: this.shuttleRoutes,
        kept,
        forRiders,
      });
      this.reach = new ReachModel(problem, scale, survey, loss, this.pool.endpoints);
    } finally {
      survey.release();
    }
    this.stakes = stakesOf(problem);
    times.expect([
      ...new Set([
        ...this.pool.all.flatMap(({ stops }) => stops),
        ...this.pool.lineEnds.map(({ terminal }) => terminal.departure),
      ]),
    ]);
  }

  /** Whether the outage costs places or riders enough to be worth an order. */
  get isWorthAnswering(): boolean {
    const [normal, disrupted] = [this.reach.loss.normal, this.reach.loss.disrupted].map((levels) =>
      levels.reduce((a, b) => a + b, 0),
    );
    const weight = ridersWeightOf(this.problem.settings);
    return (
      (weight < 1 && normal - disrupted >= OBJECTIVE.leastReachLoss * normal) ||
      (weight > 0 && this.stakes.delay >= OBJECTIVE.leastDelayHours * HOUR)
    );
  }

  /** Whether riders count, and the outage leaves some of them without room. */
  get isCrowded(): boolean {
    return ridersWeightOf(this.problem.settings) > 0 && this.problem.riders.loading.leftBehind.size > 0;
  }

  get riderGains(): RiderGains {
    return this.riders.gains;
  }

  get outlines(): Outlines {
    return (this.outlined ??= new Outlines(this));
  }

  pricesUnder(limits: Limits): Prices {
    const { problem, reach } = this;
    const key = JSON.stringify([limits.keepDepartures, limits.protectedRoutes, limits.lendFromOutside]);
    return entryOf(
      this.prices,
      key,
      () => new Prices(problem, limits, reach, ridersWeightOf(problem.settings) > 0 ? this.riders : undefined),
    );
  }

  /**
   * Surveys the riders again, on the buses that are full under a plan. Much of what a first shuttle wins is the room that it makes
   * on other lines, and the next wins less of that. Gains are scaled down where the plan saves less than the survey says.
   * Evaluators that were made before this must not be used after it.
   */
  resurveyRiders(solution: readonly Measure[], plan: Loaded): void {
    this.outlined?.release();
    [this.plan, this.surveyed, this.outlined] = [plan, undefined, undefined];
    this.prices.clear();
    const { parties, loading } = this.problem.riders;
    const saved = parties.reduce(
      (sum, { riders }, i) => sum + riders * Math.max(0, loading.seconds[i] - plan.loading.seconds[i]),
      0,
    );
    const { seconds } = this.riderGains.of(solution);
    if (seconds > 0) this.riderGains.believed = Math.min(1, saved / seconds);
  }

  release(): void {
    this.outlined?.release();
    this.reach.release();
  }

  /** An objective that leaves riders out seldom needs them surveyed. */
  private get riders(): RiderModel & { gains: RiderGains } {
    if (!this.surveyed) {
      const model = riderModelOf(this.problem, this.scale, this.pool.endpoints, this.plan);
      this.surveyed = { ...model, gains: new RiderGains(this.problem, model.parties, this.pool.positionOf, this.origin) };
    }
    return this.surveyed;
  }
}
