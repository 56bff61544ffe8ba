import { endOf } from '#schedule';
import { HOUR, type EpochSeconds } from '#time';
import { byStart, Chaining } from './chain.js';
import type { EmptyRunning } from './empty-running.js';
import type { Working } from './working.js';

/** A trip that ended longer ago than this is not what keeps a bus from a trip. */
const GIVES_WAY_WITHIN = 2 * HOUR;

/** How many buses a set of trips has taken out by each time. */
export function busesOutBy(empty: EmptyRunning, workings: readonly Working[]): (time: EpochSeconds) => number {
  const chaining = new Chaining(empty);
  const pullOuts: EpochSeconds[] = [];
  for (const working of byStart(workings)) {
    chaining.add(working);
    if (chaining.buses > pullOuts.length) pullOuts.push(working.start);
  }
  return (time) => pullOuts.findLastIndex((start) => start <= time) + 1;
}

const isAddition = (working: Working): boolean =>
  !working.published && (working.additionIds.length > 0 || working.copyOf !== undefined);
const isRetimed = (working: Working): boolean => !isAddition(working) && working.fallback !== undefined;

/** The trip to give way to `working`. The buses of `blocking` are sure to help; those of the other trips under way may. */
function yieldingTo(working: Working, blocking: readonly Working[], running: readonly Working[]): Working | undefined {
  if (isAddition(working)) return working;
  for (const trips of [blocking, running.filter((trip) => endOf(trip) > working.start - GIVES_WAY_WITHIN)]) {
    const recent = byStart(trips);
    const found = recent.findLast(isAddition) ?? recent.findLast(isRetimed);
    if (found) return found;
  }
  return undefined;
}

/**
 * Runs through the day with a fixed fleet. An added trip that finds no bus does not run, and an extended one runs its line alone.
 * Where a trip of the timetable finds none, the change that holds its bus is undone, so every borrowed bus is back in time.
 */
export function withinFleet(
  empty: EmptyRunning,
  workings: readonly Working[],
  fleetAt: (time: EpochSeconds) => number,
): { workings: Working[]; buses: number } {
  const chaining = new Chaining(empty);
  const waiting = byStart(workings).reverse();
  for (let working = waiting.pop(); working; working = waiting.pop()) {
    const blocking = chaining.add(working, fleetAt(working.start));
    const yielding = blocking && yieldingTo(working, blocking, chaining.running);
    if (blocking && !yielding) chaining.add(working);
    if (!yielding) continue;
    const { fallback } = yielding;
    const again =
      yielding === working ? [] : [...chaining.rewindTo(Math.min(yielding.start, fallback?.start ?? Infinity)), working];
    waiting.push(...again.filter((other) => other !== yielding).reverse());
    if (fallback) waiting.splice(waiting.findLastIndex(({ start }) => start > fallback.start) + 1, 0, fallback);
  }
  return { workings: chaining.blocks.flat(), buses: chaining.buses };
}
