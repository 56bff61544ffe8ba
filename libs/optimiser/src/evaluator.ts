import { AddedCalls } from '#accessibility';
import { lengthOf, missedIn, type Measure, type Offer } from '#blocking';
import { entryOf } from '#collections';
import { endOf, type RouteIndex, type Run } from '#schedule';
import { HOUR, MINUTE } from '#time';
import { Lender, type Lending } from './buses/lending.js';
import type { Price } from './buses/prices.js';
import type { Model } from './model.js';
import { countedGain, gainOf, objectiveOf, ridersWeightOf, type Figures, type Levels } from './objective.js';
import { PENALTIES, SEARCH } from './parameters.js';
import { serves, type Limits } from './problem.js';
import type { StandingOrders } from './standing-orders.js';
import { secondsIn } from './survey/scale.js';

export type Solution = readonly Measure[];

export interface Evaluation extends Figures, Lending {
  readonly solution: Solution;
  /** The objective, less the penalties. It is -Infinity for a solution that breaks a limit which has no penalty. */
  readonly score: number;
  readonly penalty: number;
  /** The trips, buses and lines by which it is over the limits that have no penalty. */
  readonly excess: number;
  /** What the added trips win, before the cost of the missed ones. */
  readonly won: number;
  /** By sampled tile: the accessibility that the added trips win. */
  readonly gains: Float64Array;
}

/** What one measure brings to any solution. */
interface Contribution {
  readonly calls: AddedCalls;
  /** Added less missed: over the whole outage, and in the measured time. */
  readonly metres: number;
  readonly measuredMetres: number;
  /** Positions among the stations that no regular bus serves. */
  readonly covers: readonly number[];
}

function offersIn(solution: Solution): Offer[] {
  const offers: Offer[] = [];
  for (const { orders } of solution) for (const { offer } of orders) offers.push(offer);
  return offers;
}

/** The one evaluator: it estimates a solution's figures from the survey, and scores them by the objective. */
export class Evaluator {
  /** The evaluations so far. That of a large solution counts as several, since it takes as long. */
  evaluations = 0;
  readonly lender: Lender;
  private readonly contributions = new WeakMap<Measure, Contribution>();
  private readonly hours: number;

  constructor(
    private readonly model: Model,
    readonly limits: Limits,
    private readonly standing?: StandingOrders,
  ) {
    this.lender = new Lender(model, limits, offersIn(standing?.solution ?? []));
    this.hours = secondsIn(model.problem.scheduler.spans) / HOUR;
  }

  evaluate(solution: Solution): Evaluation {
    const { model, limits, lender } = this;
    const { reach, stakes } = model;
    const { settings } = model.problem;
    const { worth, normal, disrupted } = reach.loss;
    const contributions = solution.map((measure) => entryOf(this.contributions, measure, () => this.contributionOf(measure)));
    const sumOf = (part: (contribution: Contribution) => number): number =>
      contributions.reduce((sum, each) => sum + part(each), 0);
    this.evaluations += Math.max(1, sumOf(({ calls }) => calls.tripCount) / SEARCH.usualTrips);

    let riders = { seconds: 0, helped: 0 };
    const riderGains = ridersWeightOf(settings) > 0 ? model.riderGains : undefined;
    const gains = reach.gainsOf(
      contributions.map(({ calls }) => calls),
      riderGains && ((): void => void (riders = riderGains.of(solution))),
    );
    const lending = lender.lendingOf(offersIn(solution), gains);
    const { told, lines, slack, tileLosses, reachLost, secondsLost, harmed } = lending;
    for (const { course } of solution) if (course.kind === 'extension') lines.add(course.route);
    let reachWon = 0;
    reach.sampled.forEach(({ tile, weight }, i) => {
      // A gain may make up for what the tile lends as well as for what the outage takes.
      const lost = worth[tile] * (normal[tile] - disrupted[tile]) + tileLosses[i];
      reachWon += weight * countedGain(settings, worth[tile] * gains[i], lost);
    });
    const [metres, measuredMetres] = [sumOf((each) => each.metres), sumOf((each) => each.measuredMetres)];
    const figures = {
      reach: reachWon - reachLost,
      secondsSaved: riders.seconds - secondsLost,
      helped: riders.helped,
      harmed,
      extraKmPerHour: Math.max(metres / this.hours, measuredMetres / (secondsIn([model.problem.measured]) / HOUR)) / 1000,
      uncoveredStations: model.unserved.length - new Set(contributions.flatMap(({ covers }) => covers)).size,
      busesTold: told.size,
      calls: solution.map(({ course }) => course.ways[0].stops.length),
    };

    let tooLow = 0;
    for (let cell = 0; cell < slack.length; cell++) if (slack[cell] < 0) tooLow -= slack[cell];
    const penalty =
      PENALTIES.tileLoss * tooLow + (limits.allowAddedKilometres ? 0 : PENALTIES.kilometre * Math.max(0, figures.extraKmPerHour));
    const excess =
      lending.overQuota + Math.max(0, told.size - lender.mostTold) + Math.max(0, lines.size - (limits.linesTouched ?? Infinity));
    const score = objectiveOf(settings, stakes, figures) - penalty - (this.standing?.priceOf(solution) ?? 0);
    const won = gainOf(settings, stakes, { reach: reachWon, secondsSaved: riders.seconds });
    return { ...lending, ...figures, solution, score: excess > 0 ? -Infinity : score, excess, penalty, won, gains };
  }

  /** What each line's missed trips cost, as a share of the loss. */
  lossesByRoute(solution: Solution): Map<RouteIndex, number> {
    const losses = new Map<RouteIndex, number>();
    for (const { price, factor } of this.missedUnder(this.evaluate(solution)))
      losses.set(price.route, (losses.get(price.route) ?? 0) + factor * this.lender.costOf(price));
    return losses;
  }

  /** Every tile's accessibility as the survey has it. A tile that is not sampled lost little, and is shown as gaining nothing. */
  levelsOf(evaluation: Evaluation): Levels {
    const { loss, sampled } = this.model.reach;
    const planned = loss.disrupted.slice();
    sampled.forEach(({ tile }, i) => (planned[tile] += evaluation.gains[i]));
    for (const { price, factor } of this.missedUnder(evaluation)) {
      price.cells.forEach((cell, k) => {
        planned[Math.floor(cell / loss.hourCount)] -=
          factor * price.shares[k] * loss.cellLevels[cell] * loss.hourWeights[cell % loss.hourCount];
      });
    }
    return { normal: loss.normal, disrupted: loss.disrupted, planned };
  }

  private missedUnder({ solution, isMissed }: Evaluation): { price: Price; factor: number }[] {
    const { lender } = this;
    const prices = offersIn(solution).flatMap((offer) => lender.pricesOf(offer));
    return prices.map((price) => ({ price, factor: lender.prices.factorOf(price, isMissed) }));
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
      metres,
      measuredMetres,
      covers: isRegular ? [...unserved.keys()].filter((i) => isNear(unserved[i])) : [],
    };
  }
}
