import { columnKey, excerpt, InputError, parseNumber, type ReadLog } from '#files';
import type { PlaceKind } from './model.js';

const RESIDENTS = [
  'residents',
  'population',
  'pop',
  'inhabitants',
  'people',
  'habitants',
  'habitantes',
  'einwohner',
  'populacao',
];
const OPPORTUNITIES = ['opportunities', 'jobs', 'employment', 'emplois', 'empleos', 'empregos', 'amenities', 'schools', 'shops'];
const UNNAMED_COUNTS = ['count', 'weight', 'value', 'total'];
const COUNTS = [...OPPORTUNITIES, ...RESIDENTS, ...UNNAMED_COUNTS];
/** Numbers that label or locate a row, and make no sense added up. */
const LABEL =
  /^(?:|.*(?:id|code|zip|phone|year|index)|id.*|code.*|unnamed\d*|no|nr|number|ref|name|plz|insee|fips|x|y|z|lat.*|lon.*|lng|ele.*|alt.*)$/;
/** Words for a size, a date or a ratio: numbers that describe a place and count nothing in it. */
const MEASURE =
  /^(?:area|len|leng|length|perimeter|perim|surface|superficie|flaeche|flache|acres?|hectares?|ha|sqm|sqft|sqkm|sqmi|aland|awater|km|height|width|depth|levels?|floors?|storeys?|dist|distance|year|yr|built|founded|opened|annee|jahr|baujahr|ano|date|timestamp|created|updated|version|density|densite|rate|ratio|pct|percent|share|avg|mean|median|price|rating|rank)$/;
/** These name a class only as the last word: `school_district`, but not `district_pupils`. */
const CLASS = /^(?:grade|type|class|category|status|district|ward|zone|tract|postal|tel|fax)$/;
const FLAGS: Record<PlaceKind, string> = {
  opportunities: '--opportunities-column (the setting opportunitiesColumns)',
  residents: 'the setting residentsColumn',
};
const NAMES_SHOWN = 20;

export const listOf = (names: readonly string[]): string =>
  names.slice(0, NAMES_SHOWN).map(excerpt).join(', ') + (names.length > NAMES_SHOWN ? ', …' : '');

/** The columns named as counts, and those that hold mostly numbers in the sample and are not named as ids or coordinates. */
export function countableColumns(header: readonly string[], sample: readonly (readonly string[])[]): string[] {
  return header.filter((name, column) => {
    if (COUNTS.includes(columnKey(name))) return true;
    const cells = sample.map((row) => row[column]?.trim() ?? '').filter((cell) => !isBlank(cell));
    return !LABEL.test(columnKey(name)) && cells.filter((cell) => !Number.isNaN(parseNumber(cell))).length > cells.length / 2;
  });
}

/** Takes in the marks that R, pandas, databases and spreadsheets write for a missing value. */
export function isBlank(cell: string): boolean {
  return /^(?:|-|#?n\/?a|nan|null|none)$/i.test(cell);
}

interface Sampled {
  readonly header: readonly string[];
  readonly sample: readonly (readonly string[])[];
}

/** By a word of its name, or because all its values are years. */
function isMeasure(name: string, { header, sample }: Sampled): boolean {
  const words = name.split(/[^\p{L}]+|(?<=\p{Ll})(?=\p{Lu})/u).map(columnKey);
  if (words.some((word) => [...OPPORTUNITIES, ...RESIDENTS].includes(word)))
    return words.some((word) => /^(?:densit|pct|percent)/.test(word));
  if (words.some((word) => MEASURE.test(word)) || CLASS.test(words.at(-1)!) || /^shape|^st(?:area|len)/.test(columnKey(name)))
    return true;
  const cells = sample.map((row) => row[header.indexOf(name)]?.trim() ?? '').filter((cell) => !isBlank(cell));
  return (
    !COUNTS.includes(columnKey(name)) && cells.length > 2 && cells.every((cell) => /^(?:1[89]\d\d|20[0-4]\d)(?:\.0)?$/.test(cell))
  );
}

/** What to add up when the user named no column; none means that each place counts as one. The choice is always logged. */
export function obviousColumns(file: string, kind: PlaceKind, table: Sampled, log: ReadLog): string[] {
  const numeric = countableColumns(table.header, table.sample);
  const countable = numeric.filter((name) => !isMeasure(name, table));
  const named = (names: readonly string[]): string[] => countable.filter((name) => names.includes(columnKey(name)));
  const exact = named([kind]);
  if (exact.length === 1) return exact;

  const tiers = kind === 'residents' ? [named(RESIDENTS), named(UNNAMED_COUNTS)] : [named(COUNTS)];
  const likely = tiers.find((tier) => tier.length > 0) ?? countable;
  const holdsOtherKind = kind === 'residents' && named(OPPORTUNITIES).includes(likely[0]);
  if (likely.length > 1 || holdsOtherKind) {
    throw new InputError(
      `${file}: it is not clear which column holds the ${kind} (${listOf(countable)}). Name it with ${FLAGS[kind]}.`,
    );
  }
  log.assume(
    likely.length === 1
      ? `No column of ${file} was named, so "${excerpt(likely[0])}" counts as ${kind}.`
      : `${file} has no column of counts, so each of its places counts as one.${numeric.length > 0 ? ` To weigh them by ${listOf(numeric)}, name it with ${FLAGS[kind]}.` : ''}`,
  );
  return [...likely];
}
