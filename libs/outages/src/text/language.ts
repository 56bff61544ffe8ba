import { entryOf } from '#collections';
import type { Lexicon } from './tagger.js';
import { isNumber, type Token } from './tokens.js';

/** The share of a text's words that a language must know: where the text is labelled with it, with none, and with another. */
const LEAST_KNOWN = { labelled: 0.15, unlabelled: 0.34, labelledOther: 0.6 };
/** A second language in one text, as in "Trafic interrompu / No service", must know this many words that the first does not. */
const LEAST_OF_SECOND = 3;

/** The languages that a text is in, by its words, since labels are often missing or wrong. None where we have no words for it. */
export function languagesOf(tokens: readonly Token[], label: string | undefined, { vocabulary, names }: Lexicon): string[] {
  const labelled = vocabulary.languages.find((language) => language === label?.toLowerCase().split(/[-_]/)[0]);
  const known = new Map<string, number[]>();
  const weights = new Map(labelled ? [[labelled, 1.5]] : []);
  let words = 0;
  tokens.forEach((token, i) => {
    if (isNumber(token) || token.word.length < 2) return;
    const languages = vocabulary.startingWith(token.word);
    const isName = names.isNameWord(token) && token.raw !== token.raw.toLowerCase();
    if (isName || names.findLine(tokens, i)) return;
    words++;
    for (const language of languages.keys()) {
      const length = vocabulary.findPhrase(language, tokens, i)?.length;
      if (length) entryOf(known, language, (): number[] => []).push(i);
      if (length) weights.set(language, (weights.get(language) ?? 0) + length + Number(token.word.length > 4));
    }
  });
  const ranked = vocabulary.languages
    .map((language) => ({ language, weight: weights.get(language) ?? 0 }))
    .sort((a, b) => b.weight - a.weight);
  const best = ranked[0].language;
  const isUnlabelled = labelled !== undefined || !label || /^(und|mul|html)/i.test(label);
  const least = LEAST_KNOWN[best === labelled ? 'labelled' : isUnlabelled ? 'unlabelled' : 'labelledOther'];
  const positions = known.get(best) ?? [];
  const second = ranked.slice(1, 3).find(({ language }) => {
    const own = (known.get(language) ?? []).filter((i) => !positions.includes(i) && tokens[i].word.length > 3);
    return own.length >= LEAST_OF_SECOND;
  });
  if (positions.length < Math.max(1, least * words) && !second && !(best === labelled && words <= 2)) return [];
  return second ? [best, second.language] : [best];
}
