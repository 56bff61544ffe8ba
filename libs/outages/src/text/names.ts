import { entryOf } from '#collections';
import type { Route, Station, Timetable } from '#schedule';
import { railRoutes } from '../rail-lines.js';
import { byWord, isCapitalised, isNumber, tokensOf, type Token } from './tokens.js';
import type { Vocabulary } from './vocabulary.js';

/** How a text names a station: in full, by a part such as "Kendall" for "Kendall/MIT", or by some of its words. */
export const FULL = 0;
export const PART = 1;
export const LOOSE = 2;

/** The stations that some words may stand for, each with how well they fit. */
export type StationFits = ReadonlyMap<Station, number>;

export interface LineName {
  readonly routes: readonly Route[];
  /** It could be any number or word, so it names a line only beside a word such as "line". */
  readonly needsContext: boolean;
}

const LONGEST_NAME_WORDS = 12;
const SHORTEST_LOOSE_WORD = 4;
const SHORTEST_MISSPELT_WORD = 5;
const STEM_LETTERS = 4;

/** Names, found in a text whatever spaces and punctuation it puts between their words. */
class NameIndex<Value> {
  readonly values = new Map<string, Value>();
  private readonly prefixes = new Set<string>();

  add(words: readonly string[], make: () => Value): Value {
    const key = words.join('');
    for (let length = key.length; length > 0 && !this.prefixes.has(key.slice(0, length)); length--)
      this.prefixes.add(key.slice(0, length));
    return entryOf(this.values, key, make);
  }

  findLongest(
    tokens: readonly Token[],
    position: number,
    spell: (token: Token) => string,
  ): { length: number; value: Value } | undefined {
    let [key, found]: [string, { length: number; value: Value } | undefined] = ['', undefined];
    for (let i = position; i < tokens.length && i < position + LONGEST_NAME_WORDS; i++) {
      key += spell(tokens[i]);
      if (!this.prefixes.has(key) || (i > position && /[\n;:]/.test(tokens[i].before))) break;
      const value = this.values.get(key);
      if (value !== undefined) found = { length: i - position + 1, value };
    }
    return found;
  }
}

/** The names of a network's rail stations and lines, as people shorten and misspell them. */
export class Names {
  private readonly stations = new NameIndex<Map<Station, number>>();
  private readonly lines = new NameIndex<{ routes: Route[]; needsContext: boolean }>();
  private readonly words = new Set<string>();
  private readonly wordsByStart = new Map<string, string[]>();

  constructor(
    timetable: Timetable,
    feeds: readonly string[],
    private readonly vocabulary: Vocabulary,
  ) {
    const rail = railRoutes(timetable).filter(({ feed }) => feeds.includes(feed));
    const called = new Set(rail.flatMap(({ index }) => timetable.patternsOf(index).flatMap(({ stops }) => stops)));
    const namesOf = new Map<Station, Set<string>>();
    for (const stop of [...called].map((index) => timetable.stops[index])) {
      const station = timetable.stationOf(stop.index);
      entryOf(namesOf, station, () => new Set([station.name]))
        .add(stop.name)
        .add(timetable.stops[stop.station].name);
    }
    for (const [station, names] of namesOf) for (const name of names) this.addStation(station, name);
    for (const word of this.words) entryOf(this.wordsByStart, word.slice(0, 2), (): string[] => []).push(word);
    for (const route of rail) this.addLine(route, true);
    for (const route of timetable.routes) if (route.mode !== 'rail' && feeds.includes(route.feed)) this.addLine(route, false);
  }

  /** Whether a word is, or is nearly, one of a station's name. */
  mayStartStation(token: Token): boolean {
    const word = this.spell(token);
    return this.words.has(word) || (isCapitalised(token) && this.uninflected(word) !== word) || this.stations.values.has(word);
  }

  isNameWord({ word }: Token): boolean {
    return this.words.has(this.vocabulary.shorten(word));
  }

  /** In a word that `respells` allows, a slip of one letter is forgiven, and with `inflects` the ending that a case gives a name. */
  findStation(
    tokens: readonly Token[],
    position: number,
    respells: (token: Token) => boolean,
    inflects: boolean,
  ): { length: number; value: StationFits } | undefined {
    const exact = this.stations.findLongest(tokens, position, this.spell);
    const respell = (token: Token): string =>
      isCapitalised(token) && respells(token)
        ? (inflects ? this.uninflected : this.corrected)(this.spell(token))
        : this.spell(token);
    const near = this.stations.findLongest(tokens, position, respell);
    if (!near || near.length <= (exact?.length ?? 0)) return exact;
    return { length: near.length, value: new Map([...near.value].map(([station, fit]) => [station, Math.max(fit, PART)])) };
  }

  findLine(tokens: readonly Token[], position: number): { length: number; value: LineName } | undefined {
    return this.lines.findLongest(tokens, position, this.spell);
  }

  private readonly spell = ({ word }: Token): string => this.vocabulary.shorten(word);

  private readonly corrected = byWord((word) => this.nearest(word, isSlipOf));
  private readonly uninflected = byWord((word) => this.nearest(word, (a, b) => isSlipOf(a, b) || isInflectionOf(a, b)));

  private nearest(word: string, isNear: (word: string, known: string) => boolean): string {
    if (word.length < SHORTEST_MISSPELT_WORD || this.words.has(word) || isNumber({ word })) return word;
    const near = (this.wordsByStart.get(word.slice(0, 2)) ?? []).filter((known) => isNear(word, known));
    return near.length === 1 ? near[0] : word;
  }

  private addStation(station: Station, name: string): void {
    const add = (tokens: readonly Token[], fit: number): void => {
      const words = tokens.map(this.spell);
      if (words.length === 0) return;
      const isShort = !isLongEnough(tokens.map(({ word }) => word).join(''), 3) || words.every((word) => /^\d+$/.test(word));
      for (const spelling of [words, words.filter((word) => word !== '&')]) {
        const fits = this.stations.add(spelling, () => new Map());
        fits.set(station, Math.min(fits.get(station) ?? LOOSE, isShort ? LOOSE : fit));
      }
    };
    const tokens = tokensOf(name).slice(0, LONGEST_NAME_WORDS);
    for (const token of tokens) this.words.add(this.spell(token));
    const core = this.trimmed(tokensOf(name.replace(/\(.*?\)|\[.*?\]/g, ' ')).slice(0, LONGEST_NAME_WORDS));
    for (const whole of [tokens, core]) add(whole, FULL);
    for (const part of name.split(/[-–/(),]/).map((text) => this.trimmed(tokensOf(text)))) {
      if (part.some((token) => this.isDistinctive(token) || isNumber(token))) add(part, PART);
    }
    // "Milano P. Garibaldi" and "Milano Garibaldi" for Milano Porta Garibaldi.
    for (let i = 1; i < core.length - 1; i++) {
      add(core.with(i, { ...core[i], word: core[i].word[0] }), PART);
      if (this.isDistinctive(core[0]) && this.isDistinctive(core.at(-1)!)) add(core.toSpliced(i, 1), LOOSE);
    }
    for (let from = 0; from < tokens.length; from++) {
      for (let until = from + 1; until <= tokens.length; until++) {
        const some = tokens.slice(from, until);
        // "L'Enfant" starts with an article.
        const isWhole =
          this.trimmed(some).length === some.length ||
          (some[0].raw.length === 1 && this.trimmed(some).length === some.length - 1 && some.length > 1);
        if (isWhole && some.some((token) => this.isDistinctive(token) || (isNumber(token) && from === 0))) add(some, LOOSE);
      }
    }
  }

  /** Without words such as "Metro Station" or "Gare de" at either end. */
  private trimmed(tokens: readonly Token[]): readonly Token[] {
    const isGeneric = ({ word }: Token): boolean => this.vocabulary.means(word, 'station', 'train', 'platform', 'filler', 'and');
    const first = tokens.findIndex((token) => !isGeneric(token));
    return first < 0 ? [] : tokens.slice(first, tokens.findLastIndex((token) => !isGeneric(token) || token.raw.length === 1) + 1);
  }

  private isDistinctive({ word }: Token): boolean {
    // Three consonants, as in "Hbf", stand for a longer word.
    const isCommon =
      !(isLongEnough(word, SHORTEST_LOOSE_WORD) || /^[^aeiouy\d]{3}$/.test(word)) || this.vocabulary.shorten(word).length === 1;
    return !isCommon && !this.vocabulary.means(word, 'station', 'train', 'road', 'line', 'facility', 'filler');
  }

  /** Rail lines come first, and a bus takes only a name that no rail line has. */
  private addLine(route: Route, isRail: boolean): void {
    const add = (tokens: readonly Token[], needsContext: boolean): void => {
      if (tokens.length === 0) return;
      const line = this.lines.add(tokens.map(this.spell), () => ({ routes: [], needsContext }));
      if (!line.routes.includes(route) && (isRail || line.routes.length === 0)) line.routes.push(route);
    };
    const isLineWord = ({ word }: Token): boolean => this.vocabulary.means(word, 'line', 'train');
    for (const name of isRail ? [route.name, route.longName, route.id] : [route.name]) {
      const tokens = tokensOf(name);
      const isCode = /^(?:\p{L}{1,4}[ -]?\d+\p{L}?|\p{Lu}{2,}(?:-\p{Lu}+)?)$/u.test(name);
      const isTitle = isRail && name !== route.id && tokens.length > 1;
      add(tokens, !isCode && !isTitle);
      // "Red" for Red Line, and "4" for Ligne 4.
      if (tokens.length > 1 && isLineWord(tokens.at(-1)!)) add(tokens.slice(0, -1), true);
      else if (tokens.length > 1 && isLineWord(tokens[0])) add(tokens.slice(1), true);
    }
    // "Line 1" for M1, unless something is called just that.
    const number = /^\p{L}+ ?(\d+)$/u.exec(route.name)?.[1];
    if (isRail && number) add(tokensOf(number), true);
  }
}

/** One letter is wrong, missing or extra, or two have changed places. */
function isSlipOf(word: string, known: string): boolean {
  if (known.length <= SHORTEST_MISSPELT_WORD || Math.abs(word.length - known.length) > 1) return false;
  const same = commonStart(word, known);
  const [a, b] = [word.slice(same), known.slice(same)];
  return a.slice(1) === b.slice(1) || a.slice(1) === b || a === b.slice(1) || a === b[1] + b[0] + b.slice(2);
}

function isInflectionOf(word: string, known: string): boolean {
  const same = commonStart(word, known);
  return same >= STEM_LETTERS && known.length - same <= 2 && word.length - same <= 4 && word.length >= known.length;
}

function commonStart(a: string, b: string): number {
  let length = 0;
  while (length < a.length && a[length] === b[length]) length++;
  return length;
}

/** In Chinese and Japanese, one letter says as much as two do elsewhere. */
function isLongEnough(word: string, letters: number): boolean {
  return word.length * (word.charCodeAt(0) < 0x2e80 ? 1 : 2) >= letters;
}
