import { entryOf } from '#collections';
import { MEANINGS, type Language, type Meaning, type Phrases } from '#settings';
import de from './languages/de.json' with { type: 'json' };
import en from './languages/en.json' with { type: 'json' };
import es from './languages/es.json' with { type: 'json' };
import fr from './languages/fr.json' with { type: 'json' };
import it from './languages/it.json' with { type: 'json' };
import nl from './languages/nl.json' with { type: 'json' };
import pt from './languages/pt.json' with { type: 'json' };
import { byWord, fold, isNumber, type Token } from './tokens.js';

export const BUILT_IN_WORDS: Readonly<Record<string, Language>> = { en, fr, de, es, it, pt, nl };

export type Sense = Meaning | 'month' | 'weekday' | 'holiday';

/** What the words at a position mean. `value` is a month from 1, a weekday from 0, or a holiday as MMDD. */
export interface Phrase {
  readonly length: number;
  readonly senses: readonly Sense[];
  readonly value?: number;
}

/** Every rule that finds a closure needs one of these. */
const CLOSING: readonly Sense[] = [
  'not',
  'closed',
  'closure',
  'cancelled',
  'skip',
  'replace',
  'replacedBy',
  'replacement',
  'only',
  'turn',
];

interface Entry {
  readonly language: string;
  readonly sense: Sense;
  readonly value?: number;
  /** For each word, its alternatives. */
  readonly words: readonly (readonly string[])[];
}

function listOf(phrases: Phrases = []): string[] {
  return [phrases]
    .flat()
    .flatMap((text) => text.split(','))
    .filter((phrase) => phrase.trim() !== '');
}

function wordsOf(phrase: string): string[][] {
  const patternOf = (word: string): string => word.replace(/[^*]+/, fold);
  return (phrase.match(/[\p{L}\p{N}\p{M}&*|]+/gu) ?? []).map((word) => word.split('|').map(patternOf));
}

function fits(pattern: string, word: string): boolean {
  if (pattern.endsWith('*'))
    return pattern.startsWith('*') ? word.includes(pattern.slice(1, -1)) : word.startsWith(pattern.slice(0, -1));
  return pattern.startsWith('*') ? word.endsWith(pattern.slice(1)) : word === pattern;
}

function entriesOf(language: string, words: Language): Entry[] {
  const entries = (sense: Sense, phrases: Phrases | undefined, value?: number): Entry[] =>
    listOf(phrases).map((phrase) => ({ language, sense, value, words: wordsOf(phrase) }));
  return [
    ...MEANINGS.flatMap((meaning) => entries(meaning, words[meaning])),
    ...(words.months ?? []).flatMap((names, i) => entries('month', names, i + 1)),
    ...(words.weekdays ?? []).flatMap((names, i) => entries('weekday', names, i)),
    ...Object.entries(words.holidays ?? {}).flatMap(([day, names]) => entries('holiday', names, Number(day.replace('-', '')))),
  ].filter((entry) => entry.words.length > 0);
}

/** The words of every language. A user's words for a built-in language are added to its own. */
export class Vocabulary {
  readonly languages: readonly string[];
  private readonly exact = new Map<string, Entry[]>();
  /** Patterns with a `*`, by their first letter; those that start with one are under it. */
  private readonly partial = new Map<string, [string, Entry][]>();
  private readonly shortWords = new Map<string, string>();
  private readonly shortEndings: [string, string][] = [];

  constructor(added: Readonly<Record<string, Language>> = {}) {
    const all = [BUILT_IN_WORDS, added].flatMap((some) => Object.entries(some));
    this.languages = [...new Set(all.map(([language]) => language))];
    for (const [language, words] of all) {
      for (const entry of entriesOf(language, words)) {
        for (const first of entry.words[0]) {
          if (first.includes('*')) entryOf(this.partial, first[0], (): [string, Entry][] => []).push([first, entry]);
          else entryOf(this.exact, first, (): Entry[] => []).push(entry);
        }
      }
      for (const [short, longs] of Object.entries(words.abbreviations ?? {})) {
        for (const long of listOf(longs).flatMap((phrase) => wordsOf(phrase).flat())) {
          if (long.startsWith('*')) this.shortEndings.push([long.slice(1), fold(short)]);
          else this.shortWords.set(long, fold(short));
        }
      }
    }
  }

  /** The form in which the words of names are compared: "Street" and "St", "95th" and "95". */
  readonly shorten = byWord((word): string => {
    const ending = !this.shortWords.has(word) && this.shortEndings.find(([long]) => word.endsWith(long));
    if (ending) return word.slice(0, -ending[0].length) + ending[1];
    return this.shortWords.get(word) ?? word.replace(/^(\d+)(?:st|nd|rd|th|er|eme)$/, '$1');
  });

  /** The phrases that may start with a word, by language. */
  readonly startingWith = byWord((word): ReadonlyMap<string, readonly Entry[]> => {
    const partial = (isNumber({ word }) ? [] : [word[0], '*'])
      .flatMap((letter) => this.partial.get(letter) ?? [])
      .filter(([pattern]) => fits(pattern, word));
    const found = new Map<string, Entry[]>();
    for (const entry of [...(this.exact.get(word) ?? []), ...partial.map(([, each]) => each)])
      entryOf(found, entry.language, (): Entry[] => []).push(entry);
    return found;
  });

  private readonly closuresFrom = byWord((word) =>
    [...this.startingWith(word).values()].flat().filter(({ sense }) => CLOSING.includes(sense)),
  );

  mayStartClosure(word: string): boolean {
    return this.closuresFrom(word).length > 0;
  }

  /** Whether a phrase that a closure needs starts at a position, in any language. */
  startsClosure(tokens: readonly Token[], position: number): boolean {
    return this.closuresFrom(tokens[position].word).some((entry) => isAt(entry, tokens, position));
  }

  /** Whether a word by itself has one of the senses, in any language. */
  means(word: string, ...senses: Sense[]): boolean {
    return [...this.startingWith(word).values()].flat().some(({ words, sense }) => words.length === 1 && senses.includes(sense));
  }

  /** The longest phrase at a position. A word that is listed in full has none of the senses that a `*` would give it, but for a day or a month. */
  findPhrase(language: string, tokens: readonly Token[], position: number): Phrase | undefined {
    const { word } = tokens[position];
    let best: { rank: number; length: number; senses: Sense[]; value?: number } | undefined;
    for (const entry of this.startingWith(word).get(language) ?? []) {
      if (!isAt(entry, tokens, position)) continue;
      const { words, sense, value } = entry;
      const rank = 2 * words.length + Number(words.length === 1 && (words[0].includes(word) || value !== undefined));
      if (!best || rank > best.rank) best = { rank, length: words.length, senses: [] };
      if (rank < best.rank) continue;
      best.senses.push(sense);
      best.value ??= value;
    }
    return best;
  }
}

/** Its first word is known to fit. */
function isAt({ words }: Entry, tokens: readonly Token[], position: number): boolean {
  for (let i = 1; i < words.length; i++) if (!continues(words[i], tokens[position + i])) return false;
  return true;
}

function continues(patterns: readonly string[], token: Token | undefined): boolean {
  return (
    token !== undefined &&
    patterns.some((each) => fits(each, token.word)) &&
    !/[\n,;:!?]|\. \p{Lu}/u.test(token.before + token.raw)
  );
}
