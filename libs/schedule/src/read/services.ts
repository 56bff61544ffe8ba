import { InputError, LIMITS, type Row, type Table } from '#files';
import { dayOf } from '../calendar.js';
import type { Day, Service } from '../data.js';
import type { FeedTables } from './feed-tables.js';
import { parseCount, refusePast } from './fields.js';

const WEEKDAYS = ['monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday', 'sunday'];
const ADDED = 1;
const REMOVED = 2;
const BAD_DATE = 'a date is not written as YYYYMMDD';

interface Draft {
  readonly weeks: Service['weeks'];
  /** Whether the service runs. The last row for a day holds. */
  readonly exceptions: Map<Day, boolean>;
}

type DraftOf = (row: Row) => Draft;

async function readWeeks(table: Table, draftOf: DraftOf): Promise<void> {
  const [start, end, ...weekdayColumns] = ['start_date', 'end_date', ...WEEKDAYS].map((name) => table.getColumn(name));
  await table.forEach((row) => {
    const [from, to] = [dayOf(row.text(start)), dayOf(row.text(end))];
    if (Number.isNaN(from + to)) return row.skip(BAD_DATE, row.text(Number.isNaN(from) ? start : end));
    if (to < from) return row.skip('end_date is before start_date', row.text(end));
    const flags = weekdayColumns.map((column) => parseCount(row.text(column) || '0'));
    if (!flags.every((flag) => flag <= 1)) return row.skip('a weekday is neither 0 nor 1');
    draftOf(row).weeks.push([from, to, flags.reduce((bits, flag, weekday) => bits | (flag << weekday), 0)]);
  });
}

async function readExceptions(table: Table, draftOf: DraftOf): Promise<void> {
  const [date, type] = ['date', 'exception_type'].map((name) => table.getColumn(name));
  await table.forEach((row) => {
    const [day, exception] = [dayOf(row.text(date)), parseCount(row.text(type))];
    if (Number.isNaN(day)) return row.skip(BAD_DATE, row.text(date));
    if (exception !== ADDED && exception !== REMOVED) return row.skip('exception_type is neither 1 nor 2', row.text(type));
    draftOf(row).exceptions.set(day, exception === ADDED);
  });
}

export async function readServices(tables: FeedTables): Promise<Service[]> {
  const drafts = new Map<string, Draft>();
  const draftsOf = (table: Table): DraftOf => {
    const idColumn = table.getColumn('service_id');
    return (row) => {
      let draft = drafts.get(row.text(idColumn));
      if (!draft) drafts.set(row.text(idColumn), (draft = { weeks: [], exceptions: new Map() }));
      refusePast(LIMITS.feedIds, drafts.size, table.file, 'services');
      return draft;
    };
  };
  const weeks = await tables.find('calendar.txt', 'service_id');
  if (weeks) await readWeeks(weeks, draftsOf(weeks));
  const exceptions = await tables.find('calendar_dates.txt', 'service_id');
  if (exceptions) await readExceptions(exceptions, draftsOf(exceptions));
  if (!weeks && !exceptions) {
    throw new InputError(`${tables.files.label} has neither calendar.txt nor calendar_dates.txt, and a GTFS feed needs one.`);
  }
  if (drafts.size === 0) throw tables.unusable('has no usable row in its calendar');
  return [...drafts].map(([id, { weeks, exceptions }]) => {
    const days = [...exceptions.keys()];
    return { id, weeks, added: days.filter((day) => exceptions.get(day)), removed: days.filter((day) => !exceptions.get(day)) };
  });
}
