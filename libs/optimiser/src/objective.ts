import type { TileValues } from '#accessibility';
import type { Tile } from '#places';
import type { PlanningSettings } from '#settings';
import { HOUR, type Seconds } from '#time';
import { OBJECTIVE } from './parameters.js';

export interface Levels {
  readonly normal: TileValues;
  readonly disrupted: TileValues;
  readonly planned: TileValues;
}

/** What a solution achieves. The search estimates these, and the timetable of a finished plan gives them exactly. */
export interface Figures {
  /** The share of the lost reach that is won back, counted and weighted as the settings say. */
  readonly reach: number;
  readonly secondsSaved: Seconds;
  readonly helped: number;
  readonly harmed: number;
  readonly extraKmPerHour: number;
  readonly uncoveredStations: number;
  readonly busesTold: number;
  /** The calls of one way of each measure. */
  readonly calls: readonly number[];
}

/** What the outage costs with no plan. */
export interface Stakes {
  readonly delay: Seconds;
  readonly isSudden: boolean;
}

/** The riders' part of the objective. */
export function ridersWeightOf({ search }: PlanningSettings): number {
  return { balanced: search.ridersWeight, riders: 1, restored: 0, total: 0 }[search.objective];
}

export function tileWeightsOf({ search }: PlanningSettings, tiles: readonly Tile[]): Float64Array {
  const byResidents = search.weighting === 'residents' && tiles.some(({ residents }) => residents > 0);
  return Float64Array.from(tiles, ({ residents }) => (byResidents ? residents : 1));
}

/** A tile's gain counts up to its normal level, but under the paper's Eq. 3. Its losses count in full. */
export function countedGain({ search }: PlanningSettings, gain: number, loss: number): number {
  return search.objective === 'total' ? gain : Math.min(gain, loss);
}

/** The loss that gains are a share of. */
export function reachLossOf(weights: ArrayLike<number>, { normal, disrupted }: Omit<Levels, 'planned'>): number {
  let [lost, whole] = [0, 0];
  normal.forEach((level, tile) => {
    lost += weights[tile] * Math.max(0, level - disrupted[tile]);
    whole += weights[tile] * level;
  });
  return Math.max(lost, whole * OBJECTIVE.leastReachLoss, Number.MIN_VALUE);
}

/** `Figures.reach` from the levels of every tile. */
export function reachOf(settings: PlanningSettings, tiles: readonly Tile[], levels: Levels): number {
  const weights = tileWeightsOf(settings, tiles);
  const { normal, disrupted, planned } = levels;
  const won = (tile: number): number =>
    countedGain(settings, planned[tile] - disrupted[tile], Math.max(0, normal[tile] - disrupted[tile]));
  return weights.reduce((sum, weight, tile) => sum + weight * won(tile), 0) / reachLossOf(weights, levels);
}

export function shareOfDelay(seconds: Seconds, { delay }: Stakes): number {
  return seconds / Math.max(delay, OBJECTIVE.leastDelayHours * HOUR);
}

/** What a solution wins, before any price. No bus is moved to do better than a normal day. */
export function gainOf(settings: PlanningSettings, stakes: Stakes, figures: Pick<Figures, 'reach' | 'secondsSaved'>): number {
  const weight = ridersWeightOf(settings);
  return weight * Math.min(1, shareOfDelay(figures.secondsSaved, stakes)) + (1 - weight) * figures.reach;
}

const noticeOf = ({ isSudden }: Stakes): 'sudden' | 'announced' => (isSudden ? 'sudden' : 'announced');

export const orderPriceOf = (stakes: Stakes): number => OBJECTIVE.orderPrice[noticeOf(stakes)];

export const measurePriceOf = (stakes: Stakes, calls: number): number =>
  OBJECTIVE.measurePrice[noticeOf(stakes)] + OBJECTIVE.callPrice * calls;

/** For each rider who is harmed past the share that is borne. */
export const harmPriceOf = (settings: PlanningSettings, stakes: Stakes): number =>
  ridersWeightOf(settings) > 0 ? shareOfDelay(OBJECTIVE.harmSeconds, stakes) : 0;

/** The one objective: for candidates in the search, and for finished plans alike. */
export function objectiveOf(settings: PlanningSettings, stakes: Stakes, figures: Figures): number {
  const overHarmed = Math.max(0, figures.harmed - OBJECTIVE.harmedPerHelped * figures.helped);
  return (
    gainOf(settings, stakes, figures) -
    harmPriceOf(settings, stakes) * overHarmed -
    (settings.search.kilometrePrice * Math.max(0, figures.extraKmPerHour)) / 100 -
    (settings.limits.requireCoverage ? OBJECTIVE.uncoveredPrice * figures.uncoveredStations : 0) -
    figures.calls.reduce((sum, calls) => sum + measurePriceOf(stakes, calls), 0) -
    orderPriceOf(stakes) * figures.busesTold
  );
}
