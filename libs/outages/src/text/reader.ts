import { entryOf } from '#collections';
import type { Alert, Translation } from '#realtime';
import type { Timetable } from '#schedule';
import type { AlertProfile, Language } from '#settings';
import { withDatesAndClocks } from './calendar-terms.js';
import { clausesOf, sentencesOf } from './clauses.js';
import { gistOf, type Gist } from './gist.js';
import { languagesOf } from './language.js';
import { Names } from './names.js';
import { statementOf, type Statement } from './statements.js';
import { Tagger, type Lexicon } from './tagger.js';
import type { Term } from './terms.js';
import { byWord, fold, tokensOf, wordsIn, type Token } from './tokens.js';
import { Vocabulary } from './vocabulary.js';

const MOST_TRANSLATIONS = 8;
const QUOTED_CHARACTERS = 300;

/** The patterns of a profile, and the meaning that each adds to the words that it finds. */
const PROFILE_WORDS = { closureWords: 'closed', rangeWords: 'between', oneWayWords: 'oneWay', passingWords: 'skip' } as const;

const builtIn = { vocabulary: undefined as Vocabulary | undefined };
const namesByTimetable = new WeakMap<Timetable, Map<string, Names>>();

/** Reads headlines and descriptions against the names of one network. */
export class TextReader {
  private readonly lexicon: Lexicon;
  private readonly patterns: [RegExp, Term['kinds'][number]][];
  private readonly isAmerican: boolean;

  constructor(timetable: Timetable, feeds: readonly string[], profile: AlertProfile, words?: Readonly<Record<string, Language>>) {
    const vocabulary = words ? new Vocabulary(words) : (builtIn.vocabulary ??= new Vocabulary());
    const make = (): Names => new Names(timetable, feeds, vocabulary);
    const kept = entryOf(namesByTimetable, timetable, () => new Map<string, Names>());
    this.lexicon = { vocabulary, names: words ? make() : entryOf(kept, feeds.join('\n'), make) };
    this.isAmerican = /^(America|US)\/|Honolulu/.test(timetable.timeZone);
    this.patterns = Object.entries(PROFILE_WORDS)
      .flatMap(([field, meaning]) => {
        const source = profile[field as keyof typeof PROFILE_WORDS];
        // `\b` would take an accented letter for the end of a word.
        return source ? [[new RegExp(`(?<![\\p{L}\\p{N}])(?:${source})(?![\\p{L}\\p{N}])`, 'giu'), meaning] as const] : [];
      })
      .map(([pattern, meaning]) => [pattern, meaning]);
  }

  private readonly mayStartClosure = byWord((raw) => this.lexicon.vocabulary.mayStartClosure(fold(raw)));
  private readonly mayBeSign = byWord((raw) => this.mayStartClosure(raw) || this.lexicon.names.mayStartStation(tokensOf(raw)[0]));

  /** A quick look at the words alone. Most alerts have none that could speak of a closure, and need not be read. */
  mayClose({ texts }: Alert, namesCount: boolean): boolean {
    const { vocabulary, names } = this.lexicon;
    const hasSign = (text = ''): boolean => {
      const isSign = namesCount ? this.mayBeSign : this.mayStartClosure;
      if (!wordsIn(text).some((word) => !/^\d{4,}$/.test(word) && isSign(word))) return false;
      const tokens = tokensOf(text);
      return tokens.some((token, i) => vocabulary.startsClosure(tokens, i) || (namesCount && names.mayStartStation(token)));
    };
    return this.patterns.length > 0 || texts.some(({ headline, description }) => hasSign(headline) || hasSign(description));
  }

  /** What each translation comes to, the best understood first. */
  read({ texts }: Alert): Gist[] {
    return texts
      .slice(0, MOST_TRANSLATIONS)
      .flatMap((translation) => this.readTranslation(translation))
      .sort((a, b) => a.rank - b.rank);
  }

  private readTranslation({ language: label, headline = '', description = '' }: Translation): Gist[] {
    const fields = [headline, description]
      .map((text) => text.replace(/(?:https?:\/\/|www\.)\S+/g, ''))
      .map((text) => ({ text, tokens: tokensOf(text) }));
    const languages = languagesOf(fields[0].tokens.concat(fields[1].tokens), label, this.lexicon);
    return (languages.length > 0 ? languages : [undefined]).map((language) => {
      const statements: Statement[] = [];
      let sentence = 0;
      for (const [field, { text, tokens }] of fields.entries()) {
        for (const terms of sentencesOf(this.termsOf(text, tokens, language))) {
          const start = terms[0].start - Number(/[[(«"]$/.test(terms[0].before));
          const words = text.slice(start, terms.at(-1)!.end).slice(0, QUOTED_CHARACTERS);
          const where = { inHeadline: field === 0 || headline === '', sentence: sentence++, words };
          for (const clause of clausesOf(terms)) statements.push(statementOf(clause, where));
        }
      }
      return gistOf(statements, language !== undefined);
    });
  }

  private termsOf(text: string, tokens: readonly Token[], language: string | undefined): Term[] {
    const terms = withDatesAndClocks(new Tagger(tokens, language, this.lexicon).tag(), this.isAmerican && language === 'en');
    for (const [pattern, meaning] of this.patterns) {
      for (const { index } of text.matchAll(pattern)) {
        const i = terms.findIndex(({ start, kinds }) => start === index && kinds.length === 0);
        if (i >= 0) terms[i] = { ...terms[i], kinds: [meaning] };
      }
    }
    return terms;
  }
}
