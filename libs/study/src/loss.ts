import type { Method } from '#events';
import type { Comparison, Loss, Trial } from './model.js';

export const METHODS: readonly Method[] = ['replacement', 'pulled', 'paper', 'search'];

/** A tile counts as hit when it lacks this share of its normal accessibility. */
export const HIT_SHARE = 0.1;

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** The form of Eq. 32-34. A tile that reaches nothing has not changed. */
export function change(value: number, base: number): number {
  return base > 0 ? value / base - 1 : 0;
}

export function isHit(accessibility: number, normal: number): boolean {
  return change(accessibility, normal) <= -HIT_SHARE;
}

export function lossOf(tiles: readonly { normal: number; residents: number }[], accessibility: readonly number[]): Loss {
  const shareOfNormal = (weight: (tile: (typeof tiles)[number]) => number): number =>
    1 +
    change(sum(tiles.map((tile, i) => weight(tile) * accessibility[i])), sum(tiles.map((tile) => weight(tile) * tile.normal)));
  const changes = tiles.map((tile, i) => change(accessibility[i], tile.normal));
  const hit = tiles.filter((tile, i) => isHit(accessibility[i], tile.normal));
  return {
    shareOfNormal: shareOfNormal(() => 1),
    ...(tiles.some((tile) => tile.residents > 0) && { residentsShareOfNormal: shareOfNormal((tile) => tile.residents) }),
    tilesHit: hit.length,
    residentsHit: Math.round(sum(hit.map((tile) => tile.residents))),
    worstChange: changes.reduce((worst, next) => Math.min(worst, next), 0),
  };
}

export type Trials = Pick<Comparison, 'trials' | 'tiles'>;

export function trialOf({ trials }: Trials, method: Method, extraBuses: number): Trial {
  const trial = trials.find((candidate) => candidate.method === method && candidate.extraBuses === extraBuses);
  if (!trial) throw new Error(`The study has no trial of ${method} with ${extraBuses} extra buses.`);
  return trial;
}

export function trialsOf({ trials }: Trials, method: Method): Trial[] {
  return trials.filter((trial) => trial.method === method);
}

/** The numbers of extra buses that were tried, rising. */
export function fleetsOf(study: Trials): number[] {
  return trialsOf(study, 'search').map((trial) => trial.extraBuses);
}

/** Eq. 34 for every tile, the one that lost the greatest share first, with that loss (Eq. 32). */
export function gainsOverReplacement(study: Trials, trial: Trial): { lost: number; gain: number }[] {
  const replacement = trialOf(study, 'replacement', trial.extraBuses);
  return study.tiles
    .map((tile, i) => ({ lost: -change(tile.disrupted, tile.normal), gain: change(trial.planned[i], replacement.planned[i]) }))
    .sort((a, b) => b.lost - a.lost);
}
