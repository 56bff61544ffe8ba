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

/** What to add up when the user named no column; none means that each place counts as one. The choice is always logged. */
export function obviousColumns(file: string, kind: PlaceKind, countable: readonly string[], log: ReadLog): string[] {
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
      : `${file} has no column of counts, so each of its places counts as one.`,
  );
  return [...likely];
}
