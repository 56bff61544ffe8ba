import { findColumn, findLayout, MissingColumn, type ColumnNames, type Layout } from './header.js';
import { excerpt, InputError } from './input-error.js';
import { decimalMarkOf, isAmbiguousNumber, parseDegrees, parseNumber, type DecimalMark } from './numbers.js';
import { ReadLog } from './read-log.js';
import { RowSplitter } from './row-splitter.js';
import { decodeStream, type Content } from './text.js';

/** A position in the header. A column that the table lacks is undefined, and reads as blank. */
export type Column = number | undefined;

export interface TableOptions {
  /** The header is the first row that has all of these. */
  readonly required?: readonly ColumnNames[];
  readonly log?: ReadLog;
}

const SAMPLE_CHARACTERS = 64 * 1024;
/** Ctrl-Z, which DOS programs write after the last row. */
const END_OF_FILE = '\x1a';

const isFilled = (cell: string): boolean => cell.trim() !== '' && cell !== END_OF_FILE;

export class Row {
  constructor(
    private readonly table: Table,
    readonly cells: readonly string[],
    readonly line: number,
  ) {}

  /** Trimmed. */
  text(column: Column): string {
    return column === undefined || column >= this.cells.length ? '' : this.cells[column].trim();
  }

  /** NaN for a blank or for anything that is no number. Throws for `1,234` where nothing in the file tells what it means. */
  number(column: Column): number {
    const text = this.text(column);
    if (column === undefined || !isAmbiguousNumber(text)) return parseNumber(text);
    const mark = this.table.decimalMarkIn(column);
    if (mark) return parseNumber(text, mark);
    if (this.table.delimiter === ',' && text.includes('.')) return parseNumber(text);
    throw new InputError(
      `${this.table.file}, line ${this.line}: "${excerpt(text)}" could be ${parseNumber(text, '.')} or ${parseNumber(text, ',')}. ` +
        'Save the numbers without thousands separators, and with other than three decimals.',
    );
  }

  /** A latitude or longitude, with its range unchecked; NaN for a blank or for anything that is no number. */
  degrees(column: Column): number {
    return parseDegrees(this.text(column));
  }

  /** Counts the row as left out. */
  skip(reason: string, value?: string): void {
    this.table.log.skip(this.table.file, this.line, reason, value);
  }

  /** Counts the row as kept with a value mended or ignored. */
  repair(reason: string, value?: string): void {
    this.table.log.repair(this.table.file, this.line, reason, value);
  }
}

function soleDecimalMark(cells: readonly string[]): DecimalMark | undefined {
  const marks = new Set(cells.map(decimalMarkOf).filter(Boolean));
  return marks.size === 1 ? [...marks][0] : undefined;
}

/** A delimited table whose header has been read. Its rows can be gone through once. */
export class Table {
  readonly header: readonly string[];
  readonly delimiter: string;
  private readonly decimalMarks = new Map<number, DecimalMark | undefined>();

  constructor(
    readonly file: string,
    readonly log: ReadLog,
    private readonly layout: Layout,
    private readonly head: string,
    private readonly rest: AsyncGenerator<string, void>,
  ) {
    this.header = layout.header;
    this.delimiter = layout.delimiter;
  }

  /** The first rows, for a look at what the columns hold. */
  get sample(): readonly (readonly string[])[] {
    return this.layout.sample;
  }

  /** Letter case, accents, spaces and punctuation do not count. */
  findColumn(...names: ColumnNames): Column {
    const column = findColumn(this.header, names);
    if (column !== undefined && this.header.lastIndexOf(this.header[column]) !== column) {
      this.log.assume(`${this.file} has more than one column "${excerpt(this.header[column])}": the first was read.`);
    }
    return column;
  }

  getColumn(...names: ColumnNames): number {
    const column = this.findColumn(...names);
    if (column === undefined) throw new MissingColumn(this.file, this.header, names);
    return column;
  }

  /** What the column's first rows show the decimal mark to be, or else what the other columns show. */
  decimalMarkIn(column: number): DecimalMark | undefined {
    if (!this.decimalMarks.has(column)) {
      const own = soleDecimalMark(this.sample.map((cells) => cells[column] ?? ''));
      this.decimalMarks.set(column, own ?? soleDecimalMark(this.sample.flat()));
    }
    return this.decimalMarks.get(column);
  }

  /** Empty rows are passed over. A row with an unclosed quote or with more cells than the header is skipped and counted. */
  async forEach(visit: (row: Row) => void): Promise<void> {
    const { header, headerLine, delimiter } = this.layout;
    const splitter = new RowSplitter(this.file, delimiter, {
      row: (cells, line, strayQuotes) => {
        if (line <= headerLine || !cells.some(isFilled)) return;
        if (cells.length > header.length && cells.slice(header.length).some(isFilled)) {
          return this.log.skip(this.file, line, 'more cells than the header has', cells.join(delimiter));
        }
        if (strayQuotes !== undefined)
          this.log.repair(this.file, line, 'quotes in a cell are not doubled, and were kept as text', strayQuotes);
        visit(new Row(this, cells, line));
      },
      broken: (text, line) => {
        if (line > headerLine) this.log.skip(this.file, line, 'a quote is not closed', text);
      },
    });
    try {
      splitter.push(this.head);
      for await (const chunk of this.rest) splitter.push(chunk);
      splitter.end();
    } finally {
      await this.close();
    }
  }

  /** Lets go of a stream whose rows will not be gone through. */
  async close(): Promise<void> {
    await this.rest.return();
  }
}

function refuseOtherFormats(file: string, head: string): void {
  if (head.startsWith('PK\x03\x04') || head.startsWith('ÐÏ\x11à')) {
    throw new InputError(`${file} is a workbook or a zip, not a text table. Save it as CSV.`);
  }
  if (/^\s*<(!doctype|html|\?xml)/i.test(head)) throw new InputError(`${file} is a web page or XML, not a table.`);
  if (head.slice(0, 512).split('\0').length > 3) throw new InputError(`${file} is a binary file, not a text table.`);
}

/**
 * Opens CSV as people save it: any usual encoding, delimiter and line end, and a title above the header.
 * `file` names it in messages. A file with no row at all gives a table with no columns.
 */
export async function openTable(
  file: string,
  content: Content,
  { required = [], log = new ReadLog() }: TableOptions = {},
): Promise<Table> {
  const onGuess = (): void =>
    log.assume(`${file} is not UTF-8, and was read as Windows-1252. If names look wrong, set inputs.encoding.`);
  const chunks = decodeStream(content, { onGuess });
  let head = '';
  for (let next; head.length <= SAMPLE_CHARACTERS && !(next = await chunks.next()).done;) head += next.value;
  try {
    refuseOtherFormats(file, head);
    const lastBreak = Math.max(head.lastIndexOf('\n', SAMPLE_CHARACTERS), head.lastIndexOf('\r', SAMPLE_CHARACTERS));
    const sample = head.length > SAMPLE_CHARACTERS && lastBreak > 0 ? head.slice(0, lastBreak) : head;
    const layout = findLayout(file, sample, required) ?? { delimiter: ',', header: [], headerLine: 0, sample: [] };
    return new Table(file, log, layout, head, chunks);
  } catch (error) {
    await chunks.return();
    throw error;
  }
}
