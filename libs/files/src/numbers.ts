export type DecimalMark = '.' | ',';

const PLAIN = /^[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?$/i;
const GROUPED = /^([+-]?[1-9]\d{0,2}([., '’])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d*))?$/;
const EITHER_WAY = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

/** Folds typographic minus signs, spaces and full-width digits, and drops a spreadsheet's marks for text: `'12` and `="12"`. */
function tidy(text: string): string {
  return text
    .normalize('NFKC')
    .trim()
    .replace(/^(?:'|="(.*)"$)/, '$1')
    .replace(/^[−–]/, '-');
}

/** True for `1,234` and `1.234`, which are a thousand apart in English and in German. */
export function isAmbiguousNumber(text: string): boolean {
  return EITHER_WAY.test(tidy(text));
}

/** The decimal mark that this text proves its writer to use, if it proves one. */
export function decimalMarkOf(cell: string): DecimalMark | undefined {
  const text = tidy(cell);
  if (EITHER_WAY.test(text)) return undefined;
  if (PLAIN.test(text)) return /[.,]/.exec(text)?.[0] as DecimalMark | undefined;
  const [, , groupMark, decimalMark] = GROUPED.exec(text) ?? [];
  return (decimalMark as DecimalMark | undefined) ?? (groupMark === ',' ? '.' : groupMark === '.' ? ',' : undefined);
}

/** Reads `1234.5`, `1 234,5`, `1,234.5` and `1.2E3`; NaN for anything else. `decimalMark` settles `1,234` and `1.234`. */
export function parseNumber(cell: string, decimalMark: DecimalMark = '.'): number {
  const text = tidy(cell);
  const isGrouped = EITHER_WAY.test(text) && !text.includes(decimalMark);
  let value = NaN;
  if (!isGrouped && PLAIN.test(text)) value = Number(text.replace(',', '.'));
  else {
    const match = GROUPED.exec(text);
    if (match) value = Number(`${match[1].replaceAll(match[2], '')}.${match[4] ?? ''}`);
  }
  return Number.isFinite(value) ? value : NaN;
}

/** Reads `48.625`, `48,625` and `48.625° N`; NaN for anything else. A lone mark in a coordinate is always the decimal one. */
export function parseDegrees(cell: string): number {
  if (/^-?\d{1,9}\.\d+$/.test(cell)) return Number(cell);
  const [, before, digits, after] = /^([NSEW]?) ?([^°NSW]*?) ?°? ?([NSEW]?)$/.exec(tidy(cell).slice(0, 64)) ?? [];
  if (!digits || (before && after)) return NaN;
  const value = parseNumber(digits, digits.includes(',') ? ',' : '.');
  return /[SW]/.test(before + after) ? -Math.abs(value) : value;
}
