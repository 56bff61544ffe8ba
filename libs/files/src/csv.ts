import { stringify } from 'csv-stringify/sync';

export type CsvCell = string | number | undefined;

/** A spreadsheet runs text that starts with one of these as a formula. A plain number does no harm. */
const FORMULA = /^(?![+-]?\d+(?:\.\d+)?$)(?:\s*[=+\-@＝＋－＠]|[\t\r])/;

/** RFC 4180 text. Text that a spreadsheet would run gets a leading apostrophe, unless `verbatim` says that a program reads it. */
export function toCsv(rows: readonly (readonly CsvCell[])[], { verbatim = false }: { verbatim?: boolean } = {}): string {
  const defuse = (text: string): string => (!verbatim && FORMULA.test(text) ? `'${text}` : text);
  // Where the list separator is a semicolon, an unquoted one would start a new cell, and so a new formula.
  const quoted = verbatim ? /[\r\n]/ : /[\r\n;\t]/;
  return stringify([...rows], { record_delimiter: '\r\n', quoted_match: quoted, cast: { string: defuse } });
}
