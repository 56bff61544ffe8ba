import { InputError } from './input-error.js';
import { LIMITS } from './limits.js';

export interface RowListener {
  /** `strayQuotes` is the first cell whose quotes break the rules, and were taken as its text. */
  row(cells: string[], line: number, strayQuotes?: string): void;
  /** A line whose quotes do not pair up. */
  broken(text: string, line: number): void;
}

interface Cell {
  readonly value: string;
  /** The position of the delimiter or line end after it. */
  readonly end: number;
  readonly hasStrayQuotes?: boolean;
}

/** Bounds the search for the end of one cell. */
const MOST_STRAY_QUOTES = 16;

/** The text that ends a quoted cell has yet to arrive. */
const UNFINISHED = 'unfinished';
const BROKEN = 'broken';
type Failure = typeof UNFINISHED | typeof BROKEN;

/**
 * Splits delimited text into rows, as RFC 4180 does for well-formed text.
 * General CSV parsers let one unclosed quote swallow the rows below it; here it costs its own line alone.
 */
export class RowSplitter {
  private text = '';
  private line = 1;
  private endedOnReturn = false;
  private ended = false;

  constructor(
    private readonly file: string,
    private readonly delimiter: string,
    private readonly listener: RowListener,
  ) {}

  push(chunk: string): void {
    if (chunk === '') return;
    const fresh = this.endedOnReturn && chunk[0] === '\n' ? chunk.slice(1) : chunk;
    this.endedOnReturn = chunk.endsWith('\r');
    this.text += fresh.includes('\r') ? fresh.replace(/\r\n?/g, '\n') : fresh;
    this.splitWholeLines();
    if (this.text.length > 2 * LIMITS.rowCharacters) throw this.tooLong();
  }

  end(): void {
    this.ended = true;
    this.text += '\n';
    this.splitWholeLines();
  }

  private tooLong(): InputError {
    const limit = LIMITS.rowCharacters.toLocaleString('en');
    return new InputError(`${this.file}, line ${this.line}: the row is longer than the limit of ${limit} characters.`);
  }

  private splitWholeLines(): void {
    const text = this.text.slice(0, this.text.lastIndexOf('\n') + 1);
    let from = 0;
    while (from < text.length) {
      const lineEnd = text.indexOf('\n', from);
      if (lineEnd - from > LIMITS.rowCharacters) throw this.tooLong();
      const line = text.slice(from, lineEnd);
      if (line.includes('"')) {
        const end = this.splitQuotedRow(text, from, lineEnd);
        if (end === UNFINISHED) break;
        from = end + 1;
      } else {
        if (line !== '') this.listener.row(this.splitPlainRow(line), this.line);
        this.line++;
        from = lineEnd + 1;
      }
    }
    this.text = this.text.slice(from);
  }

  /** Twice as fast as `String.split`. */
  private splitPlainRow(line: string): string[] {
    const cells: string[] = [];
    let from = 0;
    for (let end; (end = line.indexOf(this.delimiter, from)) >= 0; from = end + 1) cells.push(line.slice(from, end));
    cells.push(line.slice(from));
    return cells;
  }

  /** Returns the position of the line end that closes the row. */
  private splitQuotedRow(text: string, from: number, firstLineEnd: number): number | typeof UNFINISHED {
    const cells: string[] = [];
    let end = from - 1;
    let strayQuotes: string | undefined;
    do {
      const cell = this.cellAt(text, end + 1);
      if (cell === UNFINISHED) return UNFINISHED;
      if (cell === BROKEN) {
        this.listener.broken(text.slice(from, firstLineEnd), this.line++);
        return firstLineEnd;
      }
      cells.push(cell.value);
      if (cell.hasStrayQuotes) strayQuotes ??= cell.value;
      end = cell.end;
    } while (text[end] !== '\n');
    this.listener.row(cells, this.line++, strayQuotes);
    for (let at = firstLineEnd; at < end; at = text.indexOf('\n', at + 1)) this.line++;
    return end;
  }

  private cellAt(text: string, from: number): Cell | Failure {
    const open = this.afterBlanks(text, from);
    const quoted = text[open] === '"' ? this.quotedCellAt(text, open) : undefined;
    if (quoted && quoted !== BROKEN) return quoted;
    let end = open;
    while (text[end] !== this.delimiter && text[end] !== '\n') end++;
    const value = text.slice(from, end);
    if (!quoted) return { value, end };
    // In `"Old" Town` the first quote opens a phrase and not the cell.
    const opensPhrase = /^\s*"[^"]*[^"\s(]"/.test(value) && value.split('"').length % 2 === 1;
    return opensPhrase
      ? { value: value.trim().replace(/^"(.*)"$/, '$1'), end, hasStrayQuotes: true }
      : this.undoubledCellAt(text, open);
  }

  /**
   * A quoted cell whose inner quotes were not doubled, as in `"Town, "Forum""`. It ends on its own line, before a delimiter,
   * where the inner quotes pair up. A lone one, as in `"12" Street"`, is text too unless it may open the next cell.
   */
  private undoubledCellAt(text: string, open: number): Cell | typeof BROKEN {
    const lineEnd = text.indexOf('\n', open);
    let first: Cell | undefined;
    for (
      let close = text.indexOf('"', open + 1), inner = 0;
      close >= 0 && close < lineEnd && inner <= MOST_STRAY_QUOTES;
      inner++
    ) {
      const end = this.afterBlanks(text, close + 1);
      if (text[end] === this.delimiter || end === lineEnd) {
        const cell = { value: text.slice(open + 1, close), end, hasStrayQuotes: true };
        if (inner % 2 === 0) return cell;
        first ??= cell;
      }
      close = text.indexOf('"', close + 1);
    }
    return first &&
      !first.value
        .split(this.delimiter)
        .slice(1)
        .some((part) => part.trimStart().startsWith('"'))
      ? first
      : BROKEN;
  }

  private quotedCellAt(text: string, open: number): Cell | Failure {
    let close = text.indexOf('"', open + 1);
    while (close >= 0 && text[close + 1] === '"') close = text.indexOf('"', close + 2);
    if ((close < 0 ? text.length : close) - open > LIMITS.rowCharacters / 2) return BROKEN;
    if (close < 0) return this.ended ? BROKEN : UNFINISHED;
    const end = this.afterBlanks(text, close + 1);
    if (text[end] !== this.delimiter && text[end] !== '\n') return BROKEN;
    return { value: text.slice(open + 1, close).replaceAll('""', '"'), end };
  }

  private afterBlanks(text: string, from: number): number {
    let at = from;
    while (text[at] === ' ' || (text[at] === '\t' && this.delimiter !== '\t')) at++;
    return at;
  }
}
