import { excerpt, InputError, LIMITS, type Row, type Table } from '#files';
import { parseDay } from '../calendar.js';
import type { Day, ServiceCalendar } from '../data.js';
import type { FeedTables } from './feed-tables.js';
import { parseCount, refusePast } from './fields.js';

const WEEKDAYS = ['monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday', 'sunday'];
const ADDED = 1;
const REMOVED = 2;

interface Draft {
  readonly weeks: ServiceCalendar['weeks'];
  /** Whether the service runs. The last row for a day holds. */
  readonly exceptions: Map<Day, boolean>;
}

type DraftOf = (serviceId: string) => Draft;

/** Visits the rows whose dates can be read. Where most cannot, the file has another way of writing them, and is refused. */
async function forEachDated(
  table: Table,
  dateColumns: string[],
  visit: (row: Row, serviceId: string, days: Day[]) => void,
): Promise<void> {
  const [serviceId, ...columns] = ['service_id', ...dateColumns].map((name) => table.getColumn(name));
  let [dated, undated] = [0, 0];
  let example: string | undefined;
  await table.forEach((row) => {
    const days = columns.map((column) => parseDay(row.text(column)));
    const bad = days.findIndex(Number.isNaN);
    if (bad < 0) {
      refusePast(LIMITS.feedIds, ++dated, table.file, 'rows');
      return visit(row, row.text(serviceId), days);
    }
    undated++;
    example ??= `line ${row.line}: "${excerpt(row.text(columns[bad]))}"`;
    row.skip('a date is not written as YYYYMMDD', row.text(columns[bad]));
  });
  if (undated > dated)
    throw new InputError(`${table.file}, ${example} is not a date as GTFS has it. Write dates as YYYYMMDD or YYYY-MM-DD.`);
}

function readWeeks(table: Table, draftOf: DraftOf): Promise<void> {
  const weekdays = WEEKDAYS.map((name) => table.getColumn(name));
  return forEachDated(table, ['start_date', 'end_date'], (row, serviceId, [from, to]) => {
    if (to < from) return row.skip('end_date is before start_date', serviceId);
    const flags = weekdays.map((column) => parseCount(row.text(column) || '0'));
    if (!flags.every((flag) => flag <= 1)) return row.skip('a weekday is neither 0 nor 1', serviceId);
    if (weekdays.some((column) => row.text(column) === '')) row.repair('a blank weekday was read as 0', serviceId);
    draftOf(serviceId).weeks.push([from, to, flags.reduce((bits, flag, weekday) => bits | (flag << weekday), 0)]);
  });
}

function readExceptions(table: Table, draftOf: DraftOf): Promise<void> {
  const type = table.getColumn('exception_type');
  return forEachDated(table, ['date'], (row, serviceId, [day]) => {
    const exception = parseCount(row.text(type));
    if (exception !== ADDED && exception !== REMOVED) return row.skip('exception_type is neither 1 nor 2', row.text(type));
    draftOf(serviceId).exceptions.set(day, exception === ADDED);
  });
}

export async function readServices(tables: FeedTables): Promise<ServiceCalendar[]> {
  const drafts = new Map<string, Draft>();
  const draftOf: DraftOf = (id) => {
    let draft = drafts.get(id);
    if (!draft) drafts.set(id, (draft = { weeks: [], exceptions: new Map() }));
    return draft;
  };
  const weeks = await tables.find('calendar.txt', 'service_id');
  if (weeks) await readWeeks(weeks, draftOf);
  const exceptions = await tables.find('calendar_dates.txt', 'service_id');
  if (exceptions) await readExceptions(exceptions, draftOf);
  if (!weeks && !exceptions) {
    throw new InputError(`${tables.files.label} has neither calendar.txt nor calendar_dates.txt, and a GTFS feed needs one.`);
  }
  if (drafts.size === 0) throw tables.unusable('has no usable row in its calendar');
  return [...drafts].map(([id, { weeks, exceptions }]) => {
    const days = [...exceptions.keys()];
    return { id, weeks, added: days.filter((day) => exceptions.get(day)), removed: days.filter((day) => !exceptions.get(day)) };
  });
}
