import type { Stop } from '#schedule';
import { groupsOf } from '#values';
import { ridersOf } from '../parties.js';
import type { Sample } from './sample.js';
import type { Target } from './targets.js';

const SWEEPS = 60;
/** A count that fewer journeys of the sample pass is fitted together with the others of its line and period. */
const FEWEST_JOURNEYS = 2;

interface Constraint {
  readonly riders: number;
  readonly journeys: readonly number[];
}

/** Moves half of the counted stops' weight to where the counts put it, so that a busy stop has journeys enough to be fitted. */
export function leanTowards(targets: readonly Target[], stops: readonly Stop[], weights: Float64Array): Float64Array {
  const positions = new Map(stops.map(({ index }, position) => [index, position]));
  const counted = new Map<number, number>();
  for (const { counter, riders } of targets) {
    const own = (counter.stops ?? []).flatMap((stop) => positions.get(stop) ?? []);
    for (const position of own) counted.set(position, (counted.get(position) ?? 0) + riders / own.length);
  }
  const total = (valueOf: (position: number) => number): number => [...counted.keys()].reduce((sum, at) => sum + valueOf(at), 0);
  const weightOfRider = total((position) => weights[position]) / total((position) => counted.get(position) ?? 0);
  if (!Number.isFinite(weightOfRider)) return weights;
  return weights.map((weight, position) => {
    const riders = counted.get(position);
    return riders === undefined ? weight : (weight + riders * weightOfRider) / 2;
  });
}

function constraintsOf(counted: ReadonlyMap<Target, readonly number[]>): Constraint[] {
  const all = [...counted].map(([target, journeys]) => ({ ...target, journeys }));
  const sparse = all.filter(({ journeys }) => journeys.length < FEWEST_JOURNEYS);
  const pooled = groupsOf(sparse, ({ counter, during }) => `${counter.routes?.join()} ${during.from}`).map((group) => ({
    riders: ridersOf(group),
    journeys: group.flatMap(({ journeys }) => journeys),
  }));
  return [...pooled, ...all.filter(({ journeys }) => journeys.length >= FEWEST_JOURNEYS)].filter(
    ({ journeys }) => journeys.length,
  );
}

/**
 * Iterative proportional fitting, which changes the journeys as little as the counts allow. Journeys that nobody counted follow by
 * the square root of the change, since a count says something of the city and something of its own line only.
 */
export function fitToCounts(sample: Sample, counted: ReadonlyMap<Target, readonly number[]>): void {
  const { riders } = sample;
  const constraints = constraintsOf(counted);
  const sumOf = (journeys: readonly number[]): number => journeys.reduce((sum, journey) => sum + riders[journey], 0);
  const seen = new Set(constraints.flatMap(({ journeys }) => journeys));
  const before = sumOf([...seen]);
  if (before === 0) return;
  const distinct = constraints.map(({ journeys }) => [...new Set(journeys)]);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    constraints.forEach((constraint, index) => {
      const factor = constraint.riders / sumOf(constraint.journeys);
      if (Number.isFinite(factor)) for (const journey of distinct[index]) riders[journey] *= factor;
    });
  }
  const factor = Math.sqrt(sumOf([...seen]) / before);
  for (let journey = 0; journey < riders.length; journey++) if (!seen.has(journey)) riders[journey] *= factor;
  sample.thin((journey) => !seen.has(journey));
}
