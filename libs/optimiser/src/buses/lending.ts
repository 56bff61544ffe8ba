import { kindOf, missedIn, type Offer, type Vehicle } from '#blocking';
import { entryOf } from '#collections';
import type { RouteIndex, Run } from '#schedule';
import type { Seconds } from '#time';
import type { Model } from '../model.js';
import { gainOf } from '../objective.js';
import { PENALTIES } from '../parameters.js';
import type { Limits } from '../problem.js';
import type { Price, Prices } from './prices.js';

/** What the regular lines give up for some offers. */
export interface Lending {
  readonly told: ReadonlySet<Vehicle>;
  readonly lines: Set<RouteIndex>;
  /** By the index of a price, and of a quota. */
  readonly isMissed: Uint8Array;
  readonly quotasUsed: Uint16Array;
  /** The missed trips that are over their quota. */
  readonly overQuota: number;
  /** By cell: the share that it could still lose within the limit. */
  readonly slack: Float32Array;
  /** What the missed trips cost as a share of the whole loss: all tiles, and each sampled one. */
  readonly reachLost: number;
  readonly tileLosses: Float64Array;
  /** What they cost riders. */
  readonly secondsLost: Seconds;
  readonly harmed: number;
}

/** Adds up the prices of missed trips, and holds them against the limits. */
export class Lender {
  readonly prices: Prices;
  /** The most buses that may be told. */
  readonly mostTold: number;
  private readonly offerPrices = new WeakMap<Offer, Price[]>();
  private readonly allowed: Float32Array;
  /** By quota: what the standing orders use. As time passes, that can be more than the limit leaves of what is ahead. */
  private readonly granted: Uint16Array;
  /** Buses that earlier orders have already changed for the time ahead, and so must hear from the dispatcher in any case. */
  private readonly alreadyTold: readonly Vehicle[];

  constructor(
    private readonly model: Model,
    readonly limits: Limits,
    standing: readonly Offer[],
  ) {
    const { buses, scheduler } = model.problem;
    this.prices = model.pricesUnder(limits);
    this.allowed = new Float32Array(this.prices.cellWorth.length).fill(limits.worstTileLoss * PENALTIES.tileLossMargin);
    this.granted = new Uint16Array(this.prices.quotaCount);
    for (const { quota } of standing.flatMap((offer) => this.pricesOf(offer))) this.granted[quota.index]++;
    const isAhead = ({ start }: Run): boolean => start >= scheduler.spans[0].from;
    // A bus that is taken out leaves its place to another, though it may still miss trips on its way back.
    this.alreadyTold = buses
      .filter(
        ({ trips, missed, isOffered }) =>
          (isOffered && missed.some(isAhead)) || trips.some((trip) => isAhead(trip) && kindOf(trip) !== 'scheduled'),
      )
      .map(({ vehicle }) => vehicle);
    this.mostTold = Math.max(limits.busesTold, this.alreadyTold.length);
  }

  /** Lets a cell lose this much less than it does now. That may undo what it was credited for its gains. */
  tighten({ slack }: Lending, cell: number, by: number): void {
    this.allowed[cell] -= slack[cell] + by;
  }

  pricesOf(offer: Offer): Price[] {
    return entryOf(this.offerPrices, offer, () => missedIn(offer).flatMap((run) => this.prices.find(run) ?? []));
  }

  costOf({ reach, riderSeconds }: Price): number {
    return gainOf(this.model.problem.settings, this.model.stakes, { reach, secondsSaved: riderSeconds });
  }

  /** `gains` is the accessibility that the added trips win for each sampled tile, part of which offsets its losses. */
  lendingOf(offers: readonly Offer[], gains: Float64Array): Lending {
    const { prices, allowed } = this;
    const [told, lines] = [new Set(this.alreadyTold), new Set<RouteIndex>()];
    const [isMissed, quotasUsed] = [prices.alreadyMissed.slice(), new Uint16Array(prices.quotaCount)];
    const missed: Price[] = [];
    let overQuota = 0;
    for (const offer of offers) {
      told.add(offer.spell.vehicle);
      for (const price of this.pricesOf(offer)) {
        const { index, quota, route } = price;
        missed.push(price);
        isMissed[index] = 1;
        lines.add(route);
        if (++quotasUsed[quota.index] > Math.max(quota.most + 1e-9, this.granted[quota.index])) overQuota++;
      }
    }

    const slack = allowed.slice();
    let [reachLost, secondsLost, harmed] = [0, 0, 0];
    for (const price of missed) {
      const factor = prices.factorOf(price, isMissed);
      const { cells, shares } = price;
      for (let k = 0; k < cells.length; k++) slack[cells[k]] -= factor * shares[k];
      reachLost += factor * price.reach;
      secondsLost += factor * price.riderSeconds;
      harmed += PENALTIES.harmedShare * price.harmed[factor > 1 ? 1 : 0];
    }

    const { sampled, loss } = this.model.reach;
    const tileLosses = new Float64Array(sampled.length);
    for (let i = 0; i < sampled.length; i++) {
      const { tile } = sampled[i];
      const credit = (PENALTIES.tileGainCredit * gains[i]) / (loss.disrupted[tile] || Infinity);
      for (let cell = tile * loss.hourCount; cell < (tile + 1) * loss.hourCount; cell++) {
        tileLosses[i] += (allowed[cell] - slack[cell]) * prices.cellWorth[cell];
        slack[cell] += credit;
      }
    }
    return { told, lines, isMissed, quotasUsed, overQuota, slack, reachLost, tileLosses, secondsLost, harmed };
  }
}
