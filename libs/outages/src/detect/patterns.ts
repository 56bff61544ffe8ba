import { entryOf } from '#values';

const compiled = new Map<string, RegExp>();

/** Patterns come from the settings alone, so there are few of them. */
export function patternOf(source: string): RegExp {
  return entryOf(compiled, source, () => new RegExp(source, 'iu'));
}

/** Matches whole words only. `\b` would not do: it takes an accented letter for the end of a word. */
export function wordsOf(source: string): RegExp {
  return patternOf(`(?<![\\p{L}\\p{N}])(?:${source})(?![\\p{L}\\p{N}])`);
}
