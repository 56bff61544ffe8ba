import { plainName } from '#schedule';

/** A word or a number of a text. */
export interface Token {
  /** In lower case and without accents. */
  readonly word: string;
  readonly raw: string;
  /** The spaces and punctuation since the last token. */
  readonly before: string;
  readonly start: number;
}

/** Scripts that put no space between words are matched letter by letter. */
const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}`;
const TOKEN = new RegExp(String.raw`[${UNSPACED}]|(?:(?![${UNSPACED}])[\p{L}\p{N}\p{M}])+|[&+]`, 'gu');
const ASCII_TOKEN = /[A-Za-z0-9]+|[&+]/g;
const KEPT_WORDS = 20_000;

/** Remembers what a function gives for each word, up to a limit that no real vocabulary reaches. */
export function byWord<Result>(compute: (word: string) => Result): (word: string) => Result {
  const known = new Map<string, Result>();
  return (word) => {
    let result = known.get(word);
    if (result === undefined) {
      if (known.size >= KEPT_WORDS) known.clear();
      known.set(word, (result = compute(word)));
    }
    return result;
  };
}

/** "Züge" and "Zuege" are one word. Italian "è" keeps its accent, without which it is "and". */
export const fold = byWord((raw) => {
  if (raw === '&' || raw === '+') return '&';
  if (raw === 'è' || raw === 'È') return 'è';
  return plainName(raw)
    .replaceAll('ß', 'ss')
    .replace(/([aou])e/g, '$1');
});

function patternFor(text: string): RegExp {
  return /[\u0080-\uffff]/.test(text) ? TOKEN : ASCII_TOKEN;
}

/** The tokens as they are written, which is much quicker to find. */
export function wordsIn(text: string): string[] {
  return text.match(patternFor(text)) ?? [];
}

export function tokensOf(text: string): Token[] {
  const tokens: Token[] = [];
  const pattern = patternFor(text);
  let end = 0;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    tokens.push({ word: fold(match[0]), raw: match[0], before: text.slice(end, match.index), start: match.index });
    end = pattern.lastIndex;
  }
  return tokens;
}

/** True also in a script that has no capitals, and for a number. */
export function isCapitalised({ raw }: Token): boolean {
  return raw[0] === raw[0].toUpperCase();
}

export function isNumber({ word }: Pick<Token, 'word'>): boolean {
  return /^\d/.test(word);
}

/** A dash or an arrow, as between the two ends of something. One that opens a line is a bullet. */
export function isDash(before: string): boolean {
  return /[-‐-―−<>~〜～↔⇔⇄→⟷]/.test(before) && !/[\n,;:]/.test(before);
}
