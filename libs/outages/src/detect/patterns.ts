import { entryOf } from '#collections';

const compiled = new Map<string, RegExp>();

/** Patterns come from the settings alone, so there are few of them. */
export function patternOf(source: string): RegExp {
  return entryOf(compiled, source, () => new RegExp(source, 'iu'));
}
