import { excerpt, InputError } from './input-error.js';
import { LIMITS } from './limits.js';
import { RowSplitter } from './row-splitter.js';

/** The names that one column goes by, the usual one first. */
export type ColumnNames = readonly string[];

export interface Layout {
  readonly delimiter: string;
  readonly header: readonly string[];
  readonly headerLine: number;
  /** The rows under the header, as far as the sample goes. */
  readonly sample: readonly string[][];
}

const DELIMITERS = [',', ';', '\t', '|'];
const COLUMNS_SHOWN = 20;

/** `Stop ID`, `stop_id` and `stopId` are one name, and accents do not count. */
export function columnKey(name: string): string {
  return name
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** The column with the earliest of the names. Failing that, a unit in brackets is ignored: `Latitude (deg)`. */
export function findColumn(header: readonly string[], names: ColumnNames): number | undefined {
  for (const keys of [header.map(columnKey), header.map((name) => columnKey(name.split(/[([]/)[0]))]) {
    for (const name of names) {
      const key = columnKey(name);
      if (key !== '' && keys.includes(key)) return header.includes(name) ? header.indexOf(name) : keys.indexOf(key);
    }
  }
  return undefined;
}

export class MissingColumn extends InputError {
  constructor(file: string, header: readonly string[], [name, ...others]: ColumnNames) {
    const aliases = others.length > 0 ? ` (or ${others.join(', ')})` : '';
    const shown = header.slice(0, COLUMNS_SHOWN).map(excerpt).join(', ') + (header.length > COLUMNS_SHOWN ? ', …' : '');
    super(`${file} has no column "${name}"${aliases}. Its columns are: ${shown}.`);
  }
}

function rowsOf(file: string, text: string, delimiter: string): { cells: string[]; line: number }[] {
  const rows: { cells: string[]; line: number }[] = [];
  const splitter = new RowSplitter(file, delimiter, {
    row: (cells, line) => void (cells.some((cell) => cell.trim()) && rows.push({ cells, line })),
    broken: () => undefined,
  });
  splitter.push(text);
  splitter.end();
  return rows;
}

/** Finds the delimiter and the header in the top of a table: the first row with the required columns. Undefined if there is no row. */
export function findLayout(file: string, text: string, required: readonly ColumnNames[]): Layout | undefined {
  const candidates = DELIMITERS.flatMap((delimiter) => {
    const rows = rowsOf(file, text, delimiter);
    return rows.slice(0, LIMITS.rowsAboveHeader).map(({ cells, line }, position) => {
      const header = cells.map((cell) => cell.trim());
      const missing = required.filter((names) => findColumn(header, names) === undefined);
      // A title has one cell, and may well hold a column's name.
      const isTitle = header.filter(Boolean).length < 2;
      return { delimiter, header, headerLine: line, missing, isTitle, rows, position };
    });
  });
  candidates.sort(
    (a, b) =>
      a.missing.length - b.missing.length ||
      Number(a.isTitle) - Number(b.isTitle) ||
      a.headerLine - b.headerLine ||
      b.header.length - a.header.length,
  );
  if (candidates.length === 0) return undefined;
  const { delimiter, header, headerLine, missing, rows, position } = candidates[0];
  if (missing.length > 0) throw new MissingColumn(file, header, missing[0]);
  return { delimiter, header, headerLine, sample: rows.slice(position + 1).map((row) => row.cells) };
}
