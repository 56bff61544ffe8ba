import { AddedCalls } from '#accessibility';
import { kindOf, lengthOf, missedIn, type Measure, type Offer, type Vehicle } from '#blocking';
import { entryOf } from '#collections';
import { endOf, type RouteIndex, type Run } from '#schedule';
import { HOUR, MINUTE } from '#time';
import type { Model } from './model.js';
import { countedGain, gainOf, objectiveOf, ridersWeightOf, type Figures, type Levels } from './objective.js';
import { PENALTIES, SEARCH } from './parameters.js';
import type { Price, Prices } from './prices.js';
import { serves, type Limits } from './problem.js';
import type { StandingOrders } from './standing-orders.js';
import { secondsIn } from './survey/scale.js';

export type Solution = readonly Measure[];

export interface Evaluation extends Figures {
  readonly solution: Solution;
  /** The objective, less the penalties. It is -Infinity for a solution that breaks a limit which has no penalty. */
  readonly score: number;
  readonly penalty: number;
  /** The trips, buses and lines by which it is over the limits that have no penalty. */
  readonly excess: number;
  /** What the added trips win, before the cost of the missed ones. */
  readonly won: number;
  /** What the missed trips cost riders. */
  readonly secondsLost: number;
  readonly told: ReadonlySet<Vehicle>;
  readonly lines: ReadonlySet<RouteIndex>;
  /** By the index of a price, and of a quota. */
  readonly isMissed: Uint8Array;
  readonly quotasUsed: Uint16Array;
  /** By cell: the share that it could still lose within the limit. */
  readonly slack: Float32Array;
  /** By sampled tile: the accessibility that the added trips win. */
  readonly gains: Float64Array;
}

/** What one measure brings to any solution. */
interface Contribution {
  readonly calls: AddedCalls;
  readonly prices: readonly Price[];
  /** Added less missed: over the whole outage, and in the measured time. */
  readonly metres: number;
  readonly measuredMetres: number;
  /** Positions among the stations that no regular bus serves. */
  readonly covers: readonly number[];
}

/** The one evaluator: it estimates a solution's figures from the survey, and scores them by the objective. */
export class Evaluator {
  /** The evaluations so far. That of a large solution counts as several, since it takes as long. */
  evaluations = 0;
  readonly prices: Prices;
  private readonly contributions = new WeakMap<Measure, Contribution>();
  private readonly offerPrices = new WeakMap<Offer, Price[]>();
  private readonly allowed: Float32Array;
  private readonly hours: number;
  /** By quota: what the standing orders use. As time passes, that can be more than the limit leaves of what is ahead. */
  private readonly granted: Uint16Array;
  /** Buses that earlier orders have already changed for the time ahead, and so must hear from the dispatcher in any case. */
  private readonly alreadyTold: readonly Vehicle[];

  constructor(
    private readonly model: Model,
    readonly limits: Limits,
    private readonly standing?: StandingOrders,
  ) {
    const { buses, scheduler } = model.problem;
    this.prices = model.pricesUnder(limits);
    this.allowed = new Float32Array(this.prices.cellWorth.length).fill(limits.worstTileLoss * PENALTIES.tileLossMargin);
    this.hours = secondsIn(scheduler.spans) / HOUR;
    this.granted = new Uint16Array(this.prices.quotaCount);
    for (const { offer } of standing?.solution.flatMap(({ orders }) => orders) ?? [])
      for (const { quota } of this.pricesOf(offer)) this.granted[quota.index]++;
    const isAhead = ({ start }: Run): boolean => start >= scheduler.spans[0].from;
    // A bus that is taken out leaves its place to another, though it may still miss trips on its way back.
    this.alreadyTold = buses
      .filter(
        ({ trips, missed, isOffered }) =>
          (isOffered && missed.some(isAhead)) || trips.some((trip) => isAhead(trip) && kindOf(trip) !== 'scheduled'),
      )
      .map(({ vehicle }) => vehicle);
  }

  /** Lets a cell lose this much less than it does in a solution. That may undo what it was credited for its gains. */
  tighten(evaluation: Evaluation, cell: number, by: number): void {
    this.allowed[cell] -= evaluation.slack[cell] + by;
  }

  pricesOf(offer: Offer): Price[] {
    return entryOf(this.offerPrices, offer, () => missedIn(offer).flatMap((run) => this.prices.find(run) ?? []));
  }

  evaluate(solution: Solution): Evaluation {
    const { model, limits, prices } = this;
    const { reach, stakes } = model;
    const { settings } = model.problem;
    const { hourCount, worth, normal, disrupted } = reach.loss;
    const contributions = solution.map((measure) => entryOf(this.contributions, measure, () => this.contributionOf(measure)));
    this.evaluations += Math.max(1, contributions.reduce((trips, { calls }) => trips + calls.tripCount, 0) / SEARCH.usualTrips);

    const [told, lines] = [new Set(this.alreadyTold), new Set<RouteIndex>()];
    const [isMissed, quotasUsed] = [prices.alreadyMissed.slice(), new Uint16Array(prices.quotaCount)];
    let excess = 0;
    solution.forEach(({ course, orders }, i) => {
      if (course.kind === 'extension') lines.add(course.route);
      for (const { offer } of orders) told.add(offer.spell.vehicle);
      for (const { index, quota, route } of contributions[i].prices) {
        isMissed[index] = 1;
        lines.add(route);
        if (++quotasUsed[quota.index] > Math.max(quota.most + 1e-9, this.granted[quota.index])) excess++;
      }
    });

    const slack = this.allowed.slice();
    let [reachLost, secondsLost, harmed, metres, measuredMetres] = [0, 0, 0, 0, 0];
    for (const contribution of contributions) {
      metres += contribution.metres;
      measuredMetres += contribution.measuredMetres;
      for (const price of contribution.prices) {
        const factor = prices.factorOf(price, isMissed);
        const { cells, shares } = price;
        for (let k = 0; k < cells.length; k++) slack[cells[k]] -= factor * shares[k];
        reachLost += factor * price.reach;
        secondsLost += factor * price.riderSeconds;
        harmed += price.harmed[factor > 1 ? 1 : 0];
      }
    }

    let riders = { seconds: 0, helped: 0 };
    const riderGains = ridersWeightOf(settings) > 0 ? model.riderGains : undefined;
    const gains = reach.gainsOf(
      contributions.map(({ calls }) => calls),
      riderGains && ((): void => void (riders = riderGains.of(solution))),
    );
    let reachWon = 0;
    reach.sampled.forEach(({ tile, weight }, i) => {
      let lost = 0;
      for (let cell = tile * hourCount; cell < (tile + 1) * hourCount; cell++) {
        lost += (this.allowed[cell] - slack[cell]) * prices.cellWorth[cell];
        slack[cell] += (PENALTIES.tileGainCredit * gains[i]) / (disrupted[tile] || Infinity);
      }
      // A gain may make up for what the tile lends as well as for what the outage takes.
      reachWon += weight * countedGain(settings, worth[tile] * gains[i], worth[tile] * (normal[tile] - disrupted[tile]) + lost);
    });
    const figures = {
      reach: reachWon - reachLost,
      secondsSaved: riders.seconds - secondsLost,
      helped: riders.helped,
      harmed: PENALTIES.harmedShare * harmed,
      extraKmPerHour: Math.max(metres / this.hours, measuredMetres / (secondsIn([model.problem.measured]) / HOUR)) / 1000,
      uncoveredStations: model.unserved.length - new Set(contributions.flatMap(({ covers }) => covers)).size,
      busesTold: told.size,
      calls: solution.map(({ course }) => course.ways[0].stops.length),
    };

    let tooLow = 0;
    for (let cell = 0; cell < slack.length; cell++) if (slack[cell] < 0) tooLow -= slack[cell];
    const penalty =
      PENALTIES.tileLoss * tooLow + (limits.allowAddedKilometres ? 0 : PENALTIES.kilometre * Math.max(0, figures.extraKmPerHour));
    excess += Math.max(0, told.size - Math.max(limits.busesTold, this.alreadyTold.length));
    excess += Math.max(0, lines.size - (limits.linesTouched ?? Infinity));
    const score = objectiveOf(settings, stakes, figures) - penalty - (this.standing?.priceOf(solution) ?? 0);
    const won = gainOf(settings, stakes, { reach: reachWon, secondsSaved: riders.seconds });
    return {
      ...figures,
      solution,
      score: excess > 0 ? -Infinity : score,
      excess,
      penalty,
      won,
      secondsLost,
      told,
      lines,
      isMissed,
      quotasUsed,
      slack,
      gains,
    };
  }

  /** What each line's missed trips cost, as a share of the loss. */
  lossesByRoute(solution: Solution): Map<RouteIndex, number> {
    const { isMissed } = this.evaluate(solution);
    const losses = new Map<RouteIndex, number>();
    for (const price of solution.flatMap(({ orders }) => orders.flatMap(({ offer }) => this.pricesOf(offer)))) {
      losses.set(price.route, (losses.get(price.route) ?? 0) + this.prices.factorOf(price, isMissed) * this.costOf(price));
    }
    return losses;
  }

  costOf({ reach, riderSeconds }: Price): number {
    return gainOf(this.model.problem.settings, this.model.stakes, { reach, secondsSaved: riderSeconds });
  }

  /** Every tile's accessibility as the survey has it. A tile that is not sampled lost little, and is shown as gaining nothing. */
  levelsOf({ solution, isMissed, gains }: Evaluation): Levels {
    const { loss, sampled } = this.model.reach;
    const planned = loss.disrupted.slice();
    sampled.forEach(({ tile }, i) => (planned[tile] += gains[i]));
    for (const price of solution.flatMap(({ orders }) => orders.flatMap(({ offer }) => this.pricesOf(offer)))) {
      const factor = this.prices.factorOf(price, isMissed);
      price.cells.forEach((cell, k) => {
        planned[Math.floor(cell / loss.hourCount)] -=
          factor * price.shares[k] * loss.cellLevels[cell] * loss.hourWeights[cell % loss.hourCount];
      });
    }
    return { normal: loss.normal, disrupted: loss.disrupted, planned };
  }

  private contributionOf({ course, orders }: Measure): Contribution {
    const { pool, problem, unserved, origin } = this.model;
    const { timetable } = problem.scheduler.times;
    const { changeSeconds } = problem.settings.walking;
    const sites = course.ways.map(({ stops }) => stops.map(pool.positionOf));
    const calls = new AddedCalls();
    let [metres, measuredMetres] = [0, 0];
    const count = (run: Run, sign: number): void => {
      const length = sign * lengthOf(timetable, run.pattern);
      const inside = Math.min(endOf(run), problem.measured.until) - Math.max(run.start, problem.measured.from);
      metres += length;
      if (inside > 0) measuredMetres += (length * inside) / (endOf(run) - run.start);
    };
    for (const { trips, offer } of orders) {
      for (const run of missedIn(offer)) count(run, -1);
      for (const trip of trips) count(trip, 1);
      for (const { start, timing, pattern, way, firstCall, runsThrough } of trips) {
        const last = pattern.stops.length - 1;
        calls.tripCount++;
        for (let call = 0, boards = -Infinity; call <= last; call++) {
          const site = sites[way][firstCall + call];
          if (site < 0) continue;
          // Those who stay on board need no time to change, so their minute is rounded in their favour.
          const staysOn = runsThrough && call === (way === 0 ? 0 : last);
          const [arrives, leaves] = [start - origin + timing.arrivals[call], start - origin + timing.departures[call]];
          // Rounding must not bring a rider to a call in the minute in which they boarded at the one before.
          if (call > 0)
            calls.alight(
              site,
              Math.max(boards + 1, staysOn ? Math.floor(arrives / MINUTE) : Math.round((arrives + changeSeconds) / MINUTE)),
            );
          boards = staysOn ? Math.ceil((leaves + changeSeconds) / MINUTE) : Math.round(leaves / MINUTE);
          if (call < last) calls.board(site, boards);
        }
      }
    }
    const isNear = (station: (typeof unserved)[number]): boolean =>
      course.ways[0].stops.some((stop) => serves(station, timetable.stops[stop], [stop], problem.settings.limits));
    // A bus that only looks in now and then does not serve a station.
    const isRegular = calls.tripCount >= this.hours;
    return {
      calls,
      prices: orders.flatMap(({ offer }) => this.pricesOf(offer)),
      metres,
      measuredMetres,
      covers: isRegular ? [...unserved.keys()].filter((i) => isNear(unserved[i])) : [],
    };
  }
}
