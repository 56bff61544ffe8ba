import type { SampledPairs } from '#accessibility';
import { MINUTE, type Seconds } from '#time';
import { OUTLINE } from '../parameters.js';
import { drawCounts, golden } from '../random.js';
import type { ReachModel } from '../survey/reach-model.js';
import type { SampledParties } from '../survey/rider-model.js';

const NEVER = 0xffff;
/** The minutes after a journey's start at which its usual onward time is taken. */
const ONWARD_MINUTES = [22, 29];

/** Some of the surveyed journeys from each origin, to targets that are drawn by their part in its accessibility. */
export function reachSample({ journeys, sampled, loss }: ReachModel, weight: number, changeSeconds: Seconds): SampledPairs {
  const { originCount, times, atTargets, atSites, onward, siteCount, minuteCount } = journeys;
  const { journeysPerOrigin: taken, targetsPerJourney: each } = OUTLINE;
  const surveyed = times.length / (originCount || 1);
  const tileOf = sampled.flatMap(({ draws }, i) => Array<number>(draws).fill(i));
  const chosen = Array.from({ length: originCount * taken }, (_, i) => {
    const origin = Math.floor(i / taken);
    return origin * surveyed + Math.floor((((i % taken) + golden(origin)) / taken) * surveyed);
  });
  const targets = new Uint16Array(chosen.length * each);
  const [arrivals, worth] = [new Int32Array(targets.length), new Float32Array(targets.length)];
  tileOf.forEach((i, origin) => {
    const { tile, weight: share, draws } = sampled[i];
    const seconds = loss.targets.map((_, target) => {
      let sum = 0;
      for (let journey = origin * surveyed; journey < (origin + 1) * surveyed; journey++)
        sum += atTargets.seconds[journey * atTargets.stride + target] - times[journey];
      return Math.max(MINUTE, sum / surveyed);
    });
    // The targets are taken in turn from another start for each origin, so that the small ones are drawn too.
    const order = seconds.map((_, k) => (k + Math.floor(golden(origin) * seconds.length)) % seconds.length);
    const terms = order.map((target) => journeys.weightOf(origin, target) / seconds[target]);
    const level = terms.reduce((a, b) => a + b, 0);
    [...drawCounts(terms, taken * each)]
      .flatMap((count, k) => Array<number>(count).fill(order[k]))
      .slice(0, taken * each)
      .forEach((target, k) => {
        const journey = origin * taken + (k % taken);
        const pair = journey * each + Math.floor(k / taken);
        targets[pair] = target;
        arrivals[pair] = atTargets.seconds[chosen[journey] * atTargets.stride + target];
        worth[pair] = (OUTLINE.convexity * weight * share * loss.worth[tile] * level) / (draws * taken * each * seconds[target]);
      });
  });
  const [ready, usual] = [new Uint16Array(siteCount * chosen.length), new Uint16Array(siteCount * targets.length)];
  for (let site = 0, at = 0; site < siteCount; site++) {
    for (let i = 0; i < chosen.length; i++) {
      ready[site * chosen.length + i] = atSites.seconds[chosen[i] * atSites.stride + site];
      const [early, late] = ONWARD_MINUTES.map((offset) =>
        Math.min(minuteCount - 1, Math.floor(times[chosen[i]] / MINUTE) + offset),
      );
      const [first, second] = [(site * minuteCount + early) * onward.stride, (site * minuteCount + late) * onward.stride];
      for (let pair = i * each; pair < (i + 1) * each; pair++) {
        const sum = onward.seconds[first + targets[pair]] + onward.seconds[second + targets[pair]] - (early + late) * MINUTE;
        usual[at++] = Math.min(NEVER, sum / 2 + changeSeconds);
      }
    }
  }
  return {
    siteCount,
    pairsPerJourney: each,
    atSites: ready,
    onward: usual,
    arrivals,
    worth,
    classes: Uint16Array.from(chosen, (journey) => tileOf[Math.floor(journey / surveyed)]),
    most: Float64Array.from(
      sampled,
      (one) => weight * one.weight * loss.worth[one.tile] * (loss.normal[one.tile] - loss.disrupted[one.tile]),
    ),
  };
}

/** The surveyed parties. `secondWorth` is the share of the objective that one rider's second is worth. */
export function riderSample(
  { riders, isDelayed, arrivals, atSites, usualOnward }: SampledParties,
  secondWorth: number,
): SampledPairs {
  return {
    siteCount: atSites.length / (riders.length || 1),
    pairsPerJourney: 1,
    atSites,
    onward: usualOnward,
    arrivals,
    worth: riders.map((some, party) => isDelayed[party] * some * secondWorth),
    classes: new Uint16Array(riders.length),
    most: Float64Array.of(Infinity),
    riders,
  };
}
