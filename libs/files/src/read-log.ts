import { excerpt } from './input-error.js';

/** The rows of one file that had one thing wrong with them. */
export interface RowCount {
  readonly file: string;
  readonly reason: string;
  count: number;
  /** The first few. */
  readonly examples: { readonly line: number; readonly value?: string }[];
}

export interface ReadReport {
  /** Rows that were left out. */
  readonly skipped: readonly RowCount[];
  /** Rows that were kept, with a value mended or ignored. */
  readonly repaired: readonly RowCount[];
  /** One sentence for each guess about a whole file. */
  readonly assumptions: readonly string[];
}

const EXAMPLES = 3;

function count(counts: RowCount[], file: string, line: number, reason: string, value?: string): void {
  let entry = counts.find((other) => other.reason === reason && other.file === file);
  if (!entry) counts.push((entry = { file, reason, count: 0, examples: [] }));
  entry.count++;
  if (entry.examples.length < EXAMPLES) entry.examples.push(value ? { line, value: excerpt(value) } : { line });
}

/** Collects what readers did not take as written. Rows are counted by reason, so a reason holds no value from the row. */
export class ReadLog implements ReadReport {
  readonly skipped: RowCount[] = [];
  readonly repaired: RowCount[] = [];
  readonly assumptions: string[] = [];

  skip(file: string, line: number, reason: string, value?: string): void {
    count(this.skipped, file, line, reason, value);
  }

  repair(file: string, line: number, reason: string, value?: string): void {
    count(this.repaired, file, line, reason, value);
  }

  assume(sentence: string): void {
    if (!this.assumptions.includes(sentence)) this.assumptions.push(sentence);
  }

  /** Plain data in which each file goes by the short name given for it, so that it stays true wherever the files move. */
  report(names: readonly [file: string, shortName: string][]): ReadReport {
    const shorten = (text: string): string => {
      const [file, shortName] = names.find(([file]) => text.includes(file)) ?? ['', ''];
      return text.replace(file, () => shortName);
    };
    const renamed = (rows: RowCount): RowCount => ({ ...rows, file: shorten(rows.file) });
    return {
      skipped: this.skipped.map(renamed),
      repaired: this.repaired.map(renamed),
      assumptions: this.assumptions.map(shorten),
    };
  }
}

/** For example `stops.txt: 2 rows, no usable position (line 4 "n/a", line 9)`. */
export function describeRows({ file, reason, count, examples }: RowCount): string {
  const places = examples.map(({ line, value }) => (value ? `line ${line} "${value}"` : `line ${line}`));
  if (count > examples.length) places.push('…');
  return `${file}: ${count.toLocaleString('en')} ${count === 1 ? 'row' : 'rows'}, ${reason} (${places.join(', ')})`;
}
