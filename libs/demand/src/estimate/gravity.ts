import { randomLcg } from 'd3-random';
import type { Party } from '#accessibility';
import { metresBetween } from '#geo';
import type { Stop } from '#schedule';
import type { TimeWindow } from '#time';
import { inOrderOfLeaving, spreadShare } from '../parties.js';
import type { Rhythm } from '../rhythm.js';

/** People walk less than this. */
const SHORTEST_METRES = 800;
const MOST_TRIES = 200;
const SEED = 1;

export interface Gravity {
  readonly stops: readonly Stop[];
  /** By position in `stops`, the weight as a journey's home end and as its other end. */
  readonly homes: Float64Array;
  readonly others: Float64Array;
  /** A journey this much longer is e times as rare. */
  readonly decayMetres: number;
}

/** Gives the position in whose part of the weights a share from 0 up to 1 falls. */
function pickerOf(weights: Float64Array): (share: number) => number {
  let total = 0;
  const sums = weights.map((weight) => (total += weight));
  return (share) => {
    let [low, high] = [0, sums.length - 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (sums[middle] <= share * total) low = middle + 1;
      else high = middle;
    }
    return low;
  };
}

/** Up to `count` equally likely journeys of one rider, in order of leaving. The same arguments give the same journeys. */
export function drawJourneys(
  { stops, homes, others, decayMetres }: Gravity,
  count: number,
  window: TimeWindow,
  rhythm: Rhythm,
): Party[] {
  const random = randomLcg(SEED);
  const [homeAt, otherAt] = [homes, others].map(pickerOf);
  const journeys: Party[] = [];
  for (let draw = 0; draw < count; draw++) {
    const home = stops[homeAt((draw + 0.5) / count)];
    for (let tries = 0; tries < MOST_TRIES; tries++) {
      const other = stops[otherAt(random())];
      const metres = metresBetween(home, other);
      if (metres < SHORTEST_METRES || random() > Math.exp(-metres / decayMetres)) continue;
      const leave = rhythm.timeOf(window, spreadShare(draw));
      const [from, to] = random() < rhythm.at(leave).homeward ? [other, home] : [home, other];
      journeys.push({ from, to, leave, riders: 1 });
      break;
    }
  }
  return inOrderOfLeaving(journeys);
}
