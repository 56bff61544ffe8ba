import { describeRows, InputError, openTable, ReadLog, type ReadReport, type Table } from '#files';
import type { FeedFiles } from '../feed-files.js';

/** The tables of one feed, and the log of reading them. */
export class FeedTables {
  readonly log = new ReadLog();
  private readonly opened: Table[] = [];

  constructor(readonly files: FeedFiles) {}

  /** Undefined where the feed lacks the table or has it empty. */
  async find(name: string, ...columns: string[]): Promise<Table | undefined> {
    const file = this.files.tables.get(name);
    if (!file) return undefined;
    const table = await openTable(file.label, file.read(), { required: columns.map((column) => [column]), log: this.log });
    this.opened.push(table);
    return table.header.length > 0 ? table : undefined;
  }

  async get(name: string, ...columns: string[]): Promise<Table> {
    const table = await this.find(name, ...columns);
    if (table) return table;
    const fault = this.files.tables.has(name) ? `has an empty ${name}` : `has no ${name}`;
    throw new InputError(`${this.files.label} ${fault}, which a GTFS feed needs.`);
  }

  async close(): Promise<void> {
    for (const table of this.opened) await table.close();
  }

  report(): ReadReport {
    return this.log.report([...this.files.tables].map(([name, { label }]) => [label, `${this.files.name}/${name}`]));
  }

  /** For a feed that is of no use, with the skipped rows that may tell why. */
  unusable(fault: string): InputError {
    const skipped = this.log.skipped.map((rows) => `\n  ${describeRows(rows)}`).join('');
    return new InputError(`${this.files.label} ${fault}.${skipped && ` These rows were skipped:${skipped}`}`);
  }
}
