import { plainName } from '#schedule';

const MOST_SUGGESTED = 5;
/** The share of pairs of letters that a misspelt word has in common with the right one. */
const LEAST_LIKENESS = 0.55;

function pairsOf(word: string): Set<string> {
  const padded = ` ${word} `;
  return new Set(Array.from({ length: padded.length - 1 }, (_, i) => padded.slice(i, i + 2)));
}

/** 1 for the same word, a little less for the start of it, and 0 for another. Numbers and codes must be right. */
function likenessOf(typed: string, word: string): number {
  if (typed === word) return 1;
  if (/\d/.test(typed) || typed.length < 2) return 0;
  if (word.startsWith(typed)) return 0.9;
  const [ours, theirs] = [pairsOf(typed), pairsOf(word)];
  const likeness = (2 * [...ours].filter((pair) => theirs.has(pair)).length) / (ours.size + theirs.size);
  return likeness >= LEAST_LIKENESS ? 0.9 * likeness : 0;
}

/** Names are matched word by word, since people leave out "Station" or the town, and also add them. */
function scoreOf(typed: readonly string[], name: string): number {
  const words = plainName(name).split(' ');
  const found = (some: readonly string[], among: readonly string[]): number =>
    Math.min(...some.map((one) => Math.max(...among.map((other) => likenessOf(one, other)))));
  return Math.max(found(typed, words), 0.8 * found(words, typed), 0.8 * likenessOf(typed.join(''), words.join('')));
}

/** The items that someone may have meant by the text, the likeliest first. */
export function suggestionsFor<T>(text: string, items: readonly T[], namesOf: (item: T) => string[]): T[] {
  const typed = plainName(text).split(' ');
  if (typed[0] === '') return [];
  return items
    .map((item) => ({ item, score: Math.max(...namesOf(item).map((name) => scoreOf(typed, name))) }))
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score)
    .slice(0, MOST_SUGGESTED)
    .map(({ item }) => item);
}
