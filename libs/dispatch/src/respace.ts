import type { ScheduledRun } from '#schedule';
import { MINUTE, type Seconds } from '#time';
import { groupsOf } from '#values';
import { asScheduled, type Working } from './working.js';

/** Departures further apart than this are left alone: riders plan their day around each of them. */
export const LONGEST_CHANGED_GAP: Seconds = 21 * MINUTE;

const DELAY_STEP: Seconds = 30;
const EPSILON = 1e-9;

/** Splits the departures of a pattern wherever it pauses, so that the first and last of each spell can be kept. */
function spells(runs: readonly ScheduledRun[]): ScheduledRun[][] {
  const found: ScheduledRun[][] = [];
  runs.forEach((run, i) => {
    if (i === 0 || run.start - runs[i - 1].start > LONGEST_CHANGED_GAP) found.push([]);
    found[found.length - 1].push(run);
  });
  return found;
}

/**
 * Counts departures 0, 1, 2... and leaves at every `1 / frequency` of that count, so the new headway follows the old one through
 * the day. A departure only ever moves later: nobody who trusts the printed time misses the bus.
 */
function respaceSpell(spell: readonly ScheduledRun[], frequency: number, mayChange: (run: ScheduledRun) => boolean): Working[] {
  return spell.flatMap((run, i) => {
    if (!mayChange(run) || i === spell.length - 1) return [asScheduled(run)];
    const workings: Working[] = [];
    for (let k = Math.ceil(i * frequency - EPSILON); k < (i + 1) * frequency - EPSILON; k++) {
      const delay = Math.round(((k / frequency - i) * (spell[i + 1].start - run.start)) / DELAY_STEP) * DELAY_STEP;
      const moved = { ...asScheduled(run), start: run.start + delay };
      workings.push(
        workings.length
          ? { ...moved, scheduled: undefined, copyOf: run }
          : { ...moved, fallback: delay ? asScheduled(run) : undefined },
      );
    }
    return workings;
  });
}

/** The runs of one line at `frequency` times their number. Those that `mayChange` refuses stay as scheduled. */
export function respace(runs: readonly ScheduledRun[], frequency: number, mayChange: (run: ScheduledRun) => boolean): Working[] {
  if (frequency === 1) return runs.map(asScheduled);
  return groupsOf(runs, (run) => run.pattern)
    .flatMap(spells)
    .flatMap((spell) => respaceSpell(spell, frequency, mayChange));
}
