import { groupsOf } from '#collections';
import type { Stop } from '#schedule';
import { ridersOf } from '../parties.js';
import type { Sample } from './sample.js';
import type { Target } from './targets.js';

const SWEEPS = 60;
/** A count that fewer journeys of the sample pass is fitted together with the others of its line and period. */
const FEWEST_JOURNEYS = 2;

/** The journeys that each target counts. */
type Counted = ReadonlyMap<Target, readonly number[]>;

const sumOf = (riders: Float64Array, journeys: readonly number[]): number =>
  journeys.reduce((sum, journey) => sum + riders[journey], 0);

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

function constraintsOf(counted: Counted): Constraint[] {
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

/** Iterative proportional fitting, which changes the riders of the journeys as little as the counts allow. */
export function fitToCounts(riders: Float64Array, counted: Counted): void {
  const constraints = constraintsOf(counted);
  const distinct = constraints.map(({ journeys }) => [...new Set(journeys)]);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    constraints.forEach((constraint, index) => {
      const factor = constraint.riders / sumOf(riders, constraint.journeys);
      if (Number.isFinite(factor)) for (const journey of distinct[index]) riders[journey] *= factor;
    });
  }
}

/** Journeys that nobody counted follow by the square root of the change, since a count tells partly of the city and partly of its line. */
export function fitSample(sample: Sample, counted: Counted): void {
  const { riders } = sample;
  const seen = new Set([...counted.values()].flat());
  const before = sumOf(riders, [...seen]);
  if (before === 0) return;
  fitToCounts(riders, counted);
  const factor = Math.sqrt(sumOf(riders, [...seen]) / before);
  for (let journey = 0; journey < riders.length; journey++) if (!seen.has(journey)) riders[journey] *= factor;
  sample.thin((journey) => !seen.has(journey));
}
