import { excerpt, InputError } from '#files';
import { IANAZone } from 'luxon';
import type { FeedTables } from './feed-tables.js';

export interface Agencies {
  readonly timeZone: string;
  readonly language?: string;
  /** The agency of a route that names none. */
  readonly defaultId: string;
  /** By id. */
  readonly names: ReadonlyMap<string, string>;
}

export async function readAgencies(tables: FeedTables): Promise<Agencies> {
  const table = await tables.get('agency.txt', 'agency_timezone');
  const [id, name, zone, language] = ['agency_id', 'agency_name', 'agency_timezone', 'agency_lang'].map((column) =>
    table.findColumn(column),
  );
  const names = new Map<string, string>();
  let first: Agencies | undefined;
  await table.forEach((row) => {
    if (row.text(name)) names.set(row.text(id), row.text(name));
    const timeZone = row.text(zone);
    if (timeZone === '') return row.skip('no agency_timezone');
    if (first)
      return first.timeZone === timeZone ? undefined : row.repair("another time zone: the first agency's holds", timeZone);
    if (!IANAZone.isValidZone(timeZone)) {
      throw new InputError(
        `${table.file}, line ${row.line}: "${excerpt(timeZone)}" is not a time zone. Use a name such as Europe/Paris.`,
      );
    }
    first = { timeZone, language: row.text(language) || undefined, defaultId: row.text(id), names };
  });
  if (!first) throw tables.unusable('has no agency with a time zone in agency.txt');
  return { ...first, language: first.language ?? (await readFeedLanguage(tables)) };
}

async function readFeedLanguage(tables: FeedTables): Promise<string | undefined> {
  const table = await tables.find('feed_info.txt');
  const column = table?.findColumn('feed_lang');
  let language: string | undefined;
  await table?.forEach((row) => (language ||= row.text(column)));
  return language || undefined;
}
