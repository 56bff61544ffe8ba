import { FULL, type Names } from './names.js';
import { is, isLoose, type Kind, type Term } from './terms.js';
import { isCapitalised, isNumber, type Token } from './tokens.js';
import type { Phrase, Vocabulary } from './vocabulary.js';

export interface Lexicon {
  readonly vocabulary: Vocabulary;
  readonly names: Names;
}

type Match = Pick<Term, 'kinds' | 'value' | 'stations' | 'routes'> & { readonly length: number };

const LINE_WORDS: readonly Kind[] = ['line', 'train', 'bus', 'service'];
const UNKNOWN: Match = { length: 1, kinds: [] };

/** Finds the names and the phrases in a text. The longest wins, so a word of a name is not taken for a word of the language. */
export class Tagger {
  private readonly terms: Term[] = [];

  constructor(
    private readonly tokens: readonly Token[],
    private readonly language: string | undefined,
    private readonly lexicon: Lexicon,
  ) {}

  tag(): Term[] {
    const { tokens, terms } = this;
    for (let i = 0; i < tokens.length;) {
      const phrase = this.phraseAt(i);
      const station = this.stationAt(i, phrase);
      const { length, kinds, value, stations, routes } =
        this.lineAt(i, phrase, station) ??
        station ??
        (phrase ? { length: phrase.length, kinds: phrase.senses, value: phrase.value } : this.unknownAt(i));
      const [{ word, raw, before, start }, last] = [tokens[i], tokens[i + length - 1]];
      terms.push({ word, raw, before, start, end: last.start + last.raw.length, kinds, value, stations, routes });
      i += length;
    }
    return terms;
  }

  private phraseAt(i: number): Phrase | undefined {
    const { tokens, language, lexicon } = this;
    return language === undefined || i >= tokens.length ? undefined : lexicon.vocabulary.findPhrase(language, tokens, i);
  }

  private readonly isUnknown = ({ word }: Token): boolean =>
    this.language === undefined || !this.lexicon.vocabulary.startingWith(word).has(this.language);

  /** "Bridge" may be a station, but "bridge" is a bridge, and "Green Lake" is not short for "Angle Lake". */
  private stationAt(i: number, phrase: Phrase | undefined): Match | undefined {
    const { tokens, language } = this;
    const named = this.lexicon.names.findStation(tokens, i, this.isUnknown, language === undefined);
    if (!named || (phrase && phrase.length > named.length)) return undefined;
    const { length, value: stations } = named;
    const own = tokens.slice(i, i + length);
    const isLonger = (phrase?.length ?? 0) < length;
    const isOtherName = (other: Token | undefined, gap: string | undefined): boolean =>
      other !== undefined && gap === ' ' && other.start > 0 && /^\p{Lu}\p{Ll}/u.test(other.raw) && this.isUnknown(other);
    const isInLongerName =
      isOtherName(tokens[i - 1], tokens[i].before) || isOtherName(tokens[i + length], tokens[i + length]?.before);
    if (isLoose(stations) && language !== undefined && isInLongerName) return undefined;
    const isMeant = own.some(isCapitalised)
      ? isLonger || Math.min(...stations.values()) === FULL || (own[0].raw.length <= 2 && i > 0)
      : isLonger && !isLoose(stations);
    return isMeant ? { length, kinds: ['name'], stations } : undefined;
  }

  private lineAt(i: number, phrase: Phrase | undefined, station: Match | undefined): Match | undefined {
    const line = this.lexicon.names.findLine(this.tokens, i);
    if (!line) return undefined;
    const { length, value } = line;
    const [ofPhrase, ofStation] = [phrase?.length ?? 0, station?.length ?? 0];
    // "Metro Centre" is the station, though a line may be called Centre too.
    const isStation =
      station && length === ofStation && !isLoose(station.stations!) && is(this.terms.at(-1), 'train', 'bus', 'service');
    const isMeant = this.isInLineContext(i, length, phrase)
      ? length >= ofPhrase && length >= ofStation && !isStation
      : length > ofPhrase && length > ofStation && !value.needsContext;
    if (!isMeant) return undefined;
    const isBus = value.routes[0].mode !== 'rail' || is(this.terms.at(-1), 'bus');
    return isBus ? { length, kinds: ['bus', 'otherLine'] } : { length, kinds: ['railLine'], routes: value.routes };
  }

  /** "Line 4", "4 trains", "[4]" and "lines 1, 2 and 4". */
  private isInLineContext(i: number, length: number, phrase: Phrase | undefined): boolean {
    const [token, next] = [this.tokens[i], this.tokens[i + length] as Token | undefined];
    const [earlier, last] = [this.terms.at(-2), this.terms.at(-1)];
    const isTime = isNumber(token) && next && (/^[ap]m$/.test(next.word) || (/^[:.]$/.test(next.before) && isNumber(next)));
    if (isTime || (phrase && length === 1 && !isCapitalised(token))) return false;
    if (is(last, ...LINE_WORDS) && /^[ .°#"«]*$/.test(token.before)) return true;
    if (/[[(]$/.test(token.before) && /^[\])]/.test(next?.before ?? ']')) return true;
    const isBeforeLineWord =
      next?.before === ' ' && this.phraseAt(i + length)?.senses.some((sense) => LINE_WORDS.includes(sense));
    // "A train has broken down" is not about line A.
    if (isBeforeLineWord)
      return !(phrase && length === 1 && (i === 0 || /[.:\n]/.test(token.before)) && !is(this.termOf(i + 1), 'line'));
    return is(last, 'and', 'or') ? is(earlier, 'railLine') : is(last, 'railLine') && /^ ?[,/] ?$/.test(token.before);
  }

  private termOf(i: number): Pick<Term, 'kinds'> {
    return { kinds: this.phraseAt(i)?.senses ?? [] };
  }

  /** "Route 542" is a line, though not one of this timetable. */
  private unknownAt(i: number): Match {
    const { word, before } = this.tokens[i];
    return before === ' ' &&
      is(this.terms.at(-1), 'line') &&
      /^\D?\d{1,3}\D?$/.test(word) &&
      !/^[:./]$/.test(this.tokens[i + 1]?.before ?? '')
      ? { length: 1, kinds: ['otherLine'] }
      : UNKNOWN;
  }
}
