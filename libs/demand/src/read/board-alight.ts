import { entryOf } from '#collections';
import type { Row, Table } from '#files';
import type { Timetable, Trip } from '#schedule';
import { HOUR, type Seconds } from '#time';
import { DAYS } from '../days.js';
import type { Count, Counter, CountTable, Period } from '../model.js';
import { Counters } from './counters.js';
import { kindOfDate } from './period-columns.js';
import { ridersIn } from './riders-column.js';
import { DateReader, parseTimeOfDay } from './times.js';

interface Sum {
  riders: number;
  departures: number;
}

/** A `record_use` for a row that only tells of a cancellation. */
const NO_COUNT = 1;

/**
 * GTFS-ride's board_alight.txt. Agencies count some trips on some days, so it gives the mean boardings of a departure,
 * by route, stop, hour and kind of day.
 */
export async function readBoardAlight(table: Table, name: string, timetable: Timetable): Promise<CountTable> {
  const [tripId, stopId, boardings] = ['trip_id', 'stop_id', 'boardings'].map((title) => table.getColumn(title));
  const [sequence, use, date, departure] = ['stop_sequence', 'record_use', 'service_date', 'service_departure_time'].map(
    (title) => table.findColumn(title),
  );
  const dates = date === undefined ? undefined : new DateReader(table, date);
  const counters = new Counters(timetable);
  const periods = new Map<number, Period>();
  const sums = new Map<Counter, Map<Period, Sum>>();

  /** A loop calls at a stop twice, which the sequence tells apart. */
  const callOf = (row: Row, { pattern, sequences }: Trip): number => {
    const isAtStop = (call: number): boolean => timetable.stops[pattern.stops[call]]?.id === row.text(stopId);
    const numbered = sequences.indexOf(row.number(sequence));
    return isAtStop(numbered) ? numbered : pattern.stops.findIndex((_, call) => isAtStop(call));
  };
  const timeOf = (row: Row, { frequency, startTimes, timing }: Trip, call: number): Seconds =>
    frequency ? parseTimeOfDay(row.text(departure)) : startTimes[0] + timing.departures[call];

  await table.forEach((row) => {
    if (row.number(use) === NO_COUNT || row.text(boardings) === '') return;
    const trip = timetable.feeds.map((feed) => timetable.findTrip(feed.name, row.text(tripId))).find(Boolean);
    if (!trip) return row.skip('no trip has this id', row.text(tripId));
    const call = callOf(row, trip);
    if (call < 0) return row.skip('the trip does not call at this stop', row.text(stopId));
    const hour = Math.floor(timeOf(row, trip, call) / HOUR);
    if (Number.isNaN(hour)) return row.skip('a trip that runs by frequency needs service_departure_time', row.text(tripId));
    const day = dates?.read(row.text(date), row.line);
    if (!day && row.text(date) !== '') return row.skip('the date is not like 20261215', row.text(date));
    const riders = ridersIn(row, boardings);
    if (riders === undefined) return;

    const days = day ? kindOfDate(day) : DAYS.all;
    const period = entryOf(periods, hour * (DAYS.all + 1) + days, () => ({ start: hour * HOUR, end: (hour + 1) * HOUR, days }));
    const counter = counters.of([timetable.stops[trip.pattern.stops[call]]], [timetable.routes[trip.pattern.route]], false);
    const sum = entryOf(
      entryOf(sums, counter, () => new Map<Period, Sum>()),
      period,
      () => ({ riders: 0, departures: 0 }),
    );
    sum.riders += riders;
    sum.departures++;
  });
  const counts = [...sums].flatMap(([counter, byPeriod]) =>
    [...byPeriod].map(([period, { riders, departures }]): Count => ({
      counter,
      period,
      riders: riders / departures,
      per: 'departure',
    })),
  );
  return { kind: 'counts', name, counts };
}
