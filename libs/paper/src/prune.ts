import { ridersLeftBehind, type Option } from './allocation-model.js';

interface Ranked<O> {
  readonly option: O;
  readonly leftBehind: number;
  readonly value: number;
}

/**
 * Drops the options that some optimum does without.
 *
 * The other clusters hold at most K - 1 lines. So whatever extra buses a cluster takes, one of its K best lines for that
 * number is free, and moving there with those buses loses nothing. That leaves hundreds of options out of tens of thousands.
 */
export function prune<O extends Option>(options: readonly O[], clusterCount: number, extraBuses: number): O[] {
  const byCluster = Array.from({ length: clusterCount }, (): O[] => []);
  for (const option of options) byCluster[option.candidate.cluster].push(option);

  return byCluster.flatMap((rivals) => {
    const lines = new Set<number>();
    for (let extra = 0; extra <= extraBuses; extra++) {
      for (const { option } of bestLines(rivals, extra, clusterCount)) lines.add(option.candidate.line);
    }
    return rivals.filter(({ candidate }) => lines.has(candidate.line));
  });
}

/** The best option of each of the `count` best lines, when the line is given `extra` buses and serves this cluster alone. */
function bestLines<O extends Option>(rivals: readonly O[], extra: number, count: number): Ranked<O>[] {
  const best: Ranked<O>[] = [];
  for (const option of rivals) {
    const fleet = option.line.buses + extra;
    if (fleet === 0) continue;
    const buses = option.gainPerBus > 0 ? fleet : Math.min(fleet, option.busesNeeded);
    const value = option.line.accessibility * extra + option.gainPerBus * buses;
    const ranked = { option, leftBehind: ridersLeftBehind(option, buses), value };
    if (best.length === count && compare(ranked, best[count - 1]) >= 0) continue;

    const sameLine = best.findIndex((other) => other.option.candidate.line === option.candidate.line);
    if (sameLine < 0) best.push(ranked);
    else if (compare(ranked, best[sameLine]) < 0) best[sameLine] = ranked;
    best.sort(compare).splice(count);
  }
  return best;
}

function compare(a: Ranked<unknown>, b: Ranked<unknown>): number {
  return a.leftBehind - b.leftBehind || b.value - a.value;
}
