import type { Route } from '#schedule';
import type { Wording } from './wording.js';

/** A longer name, such as "Red Line", needs no word before it. */
const LONGEST_LINE_CODE = 4;

export function lineName(words: Wording, { name }: Pick<Route, 'name'>): string {
  return name.length > LONGEST_LINE_CODE ? name : words.say('lineName', { name });
}
