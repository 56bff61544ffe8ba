import type { Route } from '#schedule';
import { LOOSE, type StationFits } from './names.js';
import type { Token } from './tokens.js';
import type { Sense } from './vocabulary.js';

/** Besides the senses of words: what names, numbers and groups of terms have been found to be. */
export type Kind = Sense | 'name' | 'railLine' | 'otherLine' | 'place' | 'heading' | 'date' | 'clock';

/** Where a text says that something happens. */
export type Place =
  | { readonly shape: 'range'; readonly from: StationFits; readonly to: readonly StationFits[]; readonly isInclusive: boolean }
  | { readonly shape: 'list' | 'except'; readonly stations: readonly StationFits[] }
  | { readonly shape: 'beyond'; readonly station: StationFits; readonly compass?: Compass };

export const COMPASS = ['north', 'south', 'east', 'west'] as const;
export type Compass = (typeof COMPASS)[number];

/** One or more tokens that mean one thing. A word that means nothing to us has no kinds. */
export interface Term extends Token {
  readonly kinds: readonly Kind[];
  readonly end: number;
  readonly value?: number;
  readonly stations?: StationFits;
  readonly routes?: readonly Route[];
  readonly place?: Place;
  readonly date?: { readonly day: number; readonly month: number; readonly year?: number };
}

export function is(term: Pick<Term, 'kinds'> | undefined, ...kinds: Kind[]): boolean {
  if (term === undefined) return false;
  for (const kind of term.kinds) if (kinds.includes(kind)) return true;
  return false;
}

export function has(terms: readonly Term[], ...kinds: Kind[]): boolean {
  for (const term of terms) for (const kind of term.kinds) if (kinds.includes(kind)) return true;
  return false;
}

/** One term in place of several. */
export function joined(terms: readonly Term[], fields: Partial<Term> & Pick<Term, 'kinds'>): Term {
  const [{ word, raw, before, start }] = terms;
  return { word, raw, before, start, end: terms.at(-1)!.end, ...fields };
}

export function isLoose(stations: StationFits): boolean {
  return Math.min(...stations.values()) === LOOSE;
}
