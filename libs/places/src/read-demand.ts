import { describeRows, excerpt, InputError, openTable, ReadLog, type Row, type Table } from '#files';
import type { Stop, StopIndex, Timetable } from '#schedule';
import { countableColumns } from './count-columns.js';
import { STATION_COLUMNS, StationFinder } from './station-finder.js';

const { id: ID, name: NAME } = STATION_COLUMNS;
/** It may be a row number, so it serves only where nothing else names the station. */
const BARE_ID = 'id';
const RIDERS = ['riders_per_hour', 'passengers_per_hour', 'riders', 'demand', 'passengers', 'boardings', 'ridership', 'entries'];
const LONGER_PERIOD = /daily|day|week|month|year|annual|jour|annuel|jahr/i;

/** Riders an hour by station, from CSV. The rows of a station's platforms are added up. */
export async function readDemand(
  file: string,
  bytes: Buffer,
  timetable: Timetable,
  log = new ReadLog(),
): Promise<Map<StopIndex, number>> {
  const table = await openTable(file, bytes, { required: [[...ID, ...NAME, BARE_ID]], log });
  if (table.header.length === 0) throw new InputError(`${file} is empty.`);
  const name = table.findColumn(...NAME);
  const id = table.findColumn(...ID, ...(name === undefined ? [BARE_ID] : []));
  const riders = ridersColumn(table, [id, name]);
  const finder = new StationFinder(timetable);

  const demand = new Map<StopIndex, number>();
  const seen = new Set<Stop>();
  await table.forEach((row) => {
    const stops = stopsOf(row, id, name, finder);
    const written = row.text(id) || row.text(name);
    const count = row.number(riders);
    if (stops.length === 0) return row.skip('no stop has this id or name', written);
    if (!finder.areOneStation(stops)) return row.skip('several stations match; give the id, or feed:id', written);
    if (!(count >= 0)) return row.skip('the riders are no number of 0 or more', row.text(riders));
    if (stops.some((stop) => seen.has(stop))) return row.skip('an earlier row is for the same stop', written);
    for (const stop of stops) seen.add(stop);
    // In a feed with no parent stations each platform is a station, and they share the riders.
    const stations = new Set(stops.map(({ station }) => station));
    for (const station of stations) demand.set(station, (demand.get(station) ?? 0) + count / stations.size);
  });

  if (demand.size > 0) return demand;
  const skipped = log.skipped.find((rows) => rows.file === file);
  throw new InputError(skipped ? `No row gives the demand of a station. ${describeRows(skipped)}.` : `${file} has no rows.`);
}

function stopsOf(row: Row, id: number | undefined, name: number | undefined, finder: StationFinder): Stop[] {
  const matches = [finder.withId(row.text(id)), finder.named(row.text(name)), finder.withId(row.text(name))];
  return matches.find((stops) => stops.length > 0) ?? [];
}

function ridersColumn(table: Table, stationColumns: readonly (number | undefined)[]): number {
  const otherHeaders = table.header.map((name, column) => (stationColumns.includes(column) ? '' : name));
  const countable = countableColumns(otherHeaders, table.sample);
  const known = table.findColumn(...RIDERS);
  const column = known ?? table.getColumn(...(countable.length === 1 ? countable : RIDERS));
  const title = excerpt(table.header[column]);
  if (LONGER_PERIOD.test(title) && !/hour/i.test(title)) {
    throw new InputError(`${table.file}: "${title}" is for more than an hour. Give riders an hour, in a column "${RIDERS[0]}".`);
  }
  if (known === undefined) table.log.assume(`The column "${title}" of ${table.file} was read as riders an hour.`);
  return column;
}
