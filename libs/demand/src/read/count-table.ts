import { entryOf } from '#collections';
import type { Table } from '#files';
import { STATION_COLUMNS } from '#places';
import type { StopIndex, Timetable } from '#schedule';
import { ALL_DAY } from '../days.js';
import type { Count, Counter, CountTable } from '../model.js';
import { Counters } from './counters.js';
import { PeriodColumns } from './period-columns.js';
import { isFilled, ridersColumn, ridersIn } from './riders-column.js';

const LINE = [
  'route_id',
  'line_id',
  'line',
  'route',
  'route_short_name',
  'route_name',
  'line_name',
  'ligne',
  'linie',
  'linha',
  'línea',
];

/** A table of counts has one of these. */
export const COUNTER_COLUMNS = [...STATION_COLUMNS.id, ...STATION_COLUMNS.name, ...LINE];

/** Entries or boardings by stop, by line or by both. Rows for the same boardings and period are added up. */
export async function readCounts(table: Table, name: string, timetable: Timetable): Promise<CountTable> {
  const columns = [STATION_COLUMNS.id, STATION_COLUMNS.name, LINE].map((names) => table.findColumn(...names));
  const ridersAt = ridersColumn(table);
  const areEntries = /entr|validation/i.test(table.header[ridersAt]);
  const periodColumns = new PeriodColumns(table, ridersAt);
  const hasStops = columns.slice(0, 2).some((column) => isFilled(table, column));
  const counters = new Counters(timetable);
  const found = new Map<string, Counter | string>();
  const sums = new Map<Counter, Map<number, number>>();
  await table.forEach((row) => {
    const cells = columns.map((column) => row.text(column));
    if (hasStops && cells[0] + cells[1] === '') return row.skip('the stop is blank', cells[2]);
    const counter = entryOf(found, cells.join('\n'), () => counters.find(cells[0], cells[1], cells[2], areEntries));
    if (typeof counter === 'string') return row.skip(counter, cells.filter(Boolean).join(', '));
    const riders = ridersIn(row, ridersAt);
    const period = riders === undefined ? undefined : periodColumns.numberOf(row);
    if (riders === undefined || period === undefined) return;
    const byPeriod = entryOf(sums, counter, () => new Map<number, number>());
    byPeriod.set(period, (byPeriod.get(period) ?? 0) + riders);
  });
  const periods = periodColumns.finish();
  const per = periodColumns.areHourly ? 'hour' : 'period';
  const counts = [...sums].flatMap(([counter, byPeriod]) =>
    [...byPeriod].map(([at, riders]): Count => ({
      counter,
      period: periods[at].period,
      riders: riders / periods[at].daysCounted,
      per,
    })),
  );
  return { kind: 'counts', name, counts };
}

/** Riders an hour by station, as `--demand` gives them, taken as entries. */
export function countsOfStations(name: string, ridersAnHour: ReadonlyMap<StopIndex, number>, timetable: Timetable): CountTable {
  const counters = new Counters(timetable);
  const counts = [...ridersAnHour].flatMap(([station, riders]): Count[] => {
    const stops = counters.servedStopsOf([timetable.stops[station]]);
    return stops.length > 0 ? [{ counter: counters.of(stops, undefined, true), period: ALL_DAY, riders, per: 'hour' }] : [];
  });
  return { kind: 'counts', name, counts };
}
