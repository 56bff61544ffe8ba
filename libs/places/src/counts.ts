import { isBlank } from './count-columns.js';
import type { PlaceList } from './place-list.js';

export interface CountCell {
  readonly text: string;
  /** NaN if the text is no number. */
  readonly value: number;
}

/** The sum of an entry's counts, or 1 where no column is counted. Undefined if the entry had to be skipped. */
export function totalOf(cells: readonly CountCell[], entry: number, list: PlaceList): number | undefined {
  if (cells.length === 0) return 1;
  const filled = cells.filter(({ text }) => !isBlank(text));
  const bad = filled.find(({ value }) => !(value >= 0));
  if (bad) {
    list.skip(entry, bad.value < 0 ? 'a count is negative' : 'a count is not a number', bad.text);
    return undefined;
  }
  if (filled.length < cells.length) list.repair(entry, 'a blank count was read as 0');
  return filled.reduce((sum, { value }) => sum + value, 0);
}
