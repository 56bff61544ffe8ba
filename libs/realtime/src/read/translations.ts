import { decodeHTML } from 'entities';
import { Fields, listOf } from './fields.js';
import type { Translation } from './model.js';

const HEADLINE_CHARACTERS = 500;
const DESCRIPTION_CHARACTERS = 3000;
/** Word processors wrap each phrase in many times its length of markup. */
const MARKUP_CHARACTERS = 30_000;

const HIDDEN = /<(style|script)\b[^<>]*>[^<]*<\/\1>|<!--[^<>]*-->/gi;
const BLOCK = /<\/?(?:p|br|div|li|ul|ol|tr|table|h\d)\b[^<>]*>/gi;
const CELL = /<\/t[dh]>/gi;
const TAG = /<\/?[a-z][a-z\d:]*(?:\s[^<>]*)?\/?>/gi;

/** Without HTML or Markdown. Some producers escape their HTML, so what the entities give is stripped again. */
function plainText(text: string): string {
  if (!/[<&*]|\]\(|__/.test(text)) return text;
  const strip = (html: string): string =>
    decodeHTML(html.replace(HIDDEN, '').replace(BLOCK, '\n').replace(CELL, ' ').replace(TAG, ''));
  return strip(strip(text.slice(0, MARKUP_CHARACTERS)))
    .replace(/\*\*|__|\[([^[\]]*)\]\([^()]*\)/g, '$1')
    .replace(/[^\S\n]+/g, ' ')
    .replace(/ ?\n\s*/g, '\n')
    .trim();
}

/** A TranslatedString, or plain text. An HTML twin, such as `en-html` beside `en`, is left out. */
function readTexts(alert: Fields, name: string): { text: string; language: string }[] {
  const value = alert.get(name);
  if (value === undefined || typeof value === 'string') return value === undefined ? [] : [{ text: value, language: '' }];
  const all = (Array.isArray(value) ? value : listOf(new Fields(value, name), 'translation', 'translations')).flatMap((item) => {
    const fields = new Fields(item, name);
    const text = fields.text('text');
    return text === undefined ? [] : { text, language: fields.text('language') ?? '' };
  });
  const plain = all.filter(({ language }) => !/html/i.test(language));
  return plain.length > 0 ? plain : all;
}

const isEnglish = ({ language = '' }: { language?: string }): boolean => /^en\b/i.test(language);

/** The English translation of a field, or else its first. */
export function readText(alert: Fields, name: string): string | undefined {
  const texts = readTexts(alert, name);
  return (texts.find(isEnglish) ?? texts[0])?.text;
}

/** Each headline with the description in its language, the English pair first. */
export function readTranslations(alert: Fields): Translation[] {
  const [headlines, descriptions] = [readTexts(alert, 'header_text'), readTexts(alert, 'description_text')];
  const pair = (headline?: (typeof headlines)[number], description?: (typeof headlines)[number]): Translation => ({
    language: headline?.language || description?.language || undefined,
    headline: headline && plainText(headline.text).slice(0, HEADLINE_CHARACTERS),
    description: description && plainText(description.text).slice(0, DESCRIPTION_CHARACTERS),
  });
  if (headlines.length === 1 && descriptions.length <= 1) return [pair(headlines[0], descriptions[0])];
  const left = new Set(descriptions);
  const paired = headlines.map((headline) =>
    pair(
      headline,
      descriptions.find((each) => each.language === headline.language && left.delete(each)),
    ),
  );
  return [...paired, ...[...left].map((description) => pair(undefined, description))].sort(
    (a, b) => Number(isEnglish(b)) - Number(isEnglish(a)),
  );
}
