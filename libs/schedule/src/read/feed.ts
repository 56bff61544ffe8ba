import { setImmediate } from 'node:timers/promises';
import type { ReadLog } from '#files';
import type { Point } from '#geo';
import { dateOf, spanOf } from '../calendar.js';
import { FREQUENCY_KINDS, listAt, type FeedData } from '../data.js';
import type { FeedFiles } from '../feed-files.js';
import { readAgencies } from './agency.js';
import { groupRows, Labels, ListsBuilder } from './columns.js';
import { FeedTables } from './feed-tables.js';
import { readFrequencies, type Frequency } from './frequencies.js';
import { readRoutes } from './routes.js';
import { readServices } from './services.js';
import { readShapes } from './shapes.js';
import { readStopTimes, type StopTimes } from './stop-times.js';
import { readStops } from './stops.js';
import { tripTimesOf } from './trip-times.js';
import { readTrips, type TripRow, type TripRows } from './trips.js';

/** A service goes on serving while it reads a new feed, so long loops give the event loop a turn. */
const TRIPS_PER_TURN = 1000;

interface KeptTrip {
  readonly row: TripRow;
  readonly pattern: number;
  readonly timing: number;
  readonly sequences: number;
  readonly callDetails: number;
  readonly frequency: number;
}

/** Joins each trip to its calls, and stores equal patterns, timings, sequences and details once. */
async function assembleTrips(
  rows: TripRows,
  stopTimes: StopTimes,
  frequencies: ReadonlyMap<number, Frequency>,
  stops: readonly Point[],
  log: ReadLog,
): Promise<Pick<FeedData, 'trips' | 'patterns' | 'timings' | 'sequences' | 'callDetails'>> {
  const [patterns, timings, sequences, callDetails, startTimes] = Array.from({ length: 5 }, () => new ListsBuilder());
  const rowsByTrip = groupRows(stopTimes.trips, rows.items.length, stopTimes.sequences);
  const kept: KeptTrip[] = [];
  for (const [position, row] of rows.items.entries()) {
    if (position % TRIPS_PER_TURN === 0) await setImmediate();
    const times = tripTimesOf(stopTimes, listAt(rowsByTrip, position), stops, log);
    if (typeof times === 'string') {
      log.skip(rows.file, row.line, times, row.id);
      continue;
    }
    const start = times.departures[0];
    const frequency = frequencies.get(position);
    startTimes.add(frequency ? [...new Set(frequency.startTimes)].sort((a, b) => a - b) : [start]);
    kept.push({
      row,
      pattern: patterns.share([row.route].concat(times.calls)),
      timing: timings.share(times.arrivals.concat(times.departures).map((time) => time - start)),
      sequences: sequences.share(times.sequences),
      callDetails: callDetails.share(times.details),
      frequency: FREQUENCY_KINDS.indexOf(frequency && (frequency.exact ? 'exact' : 'headway')),
    });
  }
  const column = (value: (trip: KeptTrip) => number): Int32Array => new Int32Array(kept.map(value));
  const answers = (value: (row: TripRow) => number): Uint8Array => new Uint8Array(kept.map(({ row }) => value(row)));
  const trips = {
    ids: kept.map(({ row }) => row.id),
    services: column(({ row }) => row.service),
    headsigns: column(({ row }) => row.headsign),
    shortNames: column(({ row }) => row.shortName),
    blocks: column(({ row }) => row.block),
    shapes: column(({ row }) => row.shape),
    directions: column(({ row }) => row.direction),
    patterns: column((trip) => trip.pattern),
    timings: column((trip) => trip.timing),
    sequences: column((trip) => trip.sequences),
    callDetails: column((trip) => trip.callDetails),
    wheelchairAccessible: answers((row) => row.wheelchairAccessible),
    bikesAllowed: answers((row) => row.bikesAllowed),
    carsAllowed: answers((row) => row.carsAllowed),
    frequencies: column((trip) => trip.frequency),
    startTimes: startTimes.finish(),
  };
  return {
    trips,
    patterns: patterns.finish(),
    timings: timings.finish(),
    sequences: sequences.finish(),
    callDetails: callDetails.finish(),
  };
}

async function readTables(tables: FeedTables): Promise<FeedData> {
  const agencies = await readAgencies(tables);
  const { timeZone, language } = agencies;
  const stops = await readStops(tables, timeZone);
  const routes = await readRoutes(tables, agencies);
  const services = await readServices(tables);
  const labels = new Labels();
  const tripRows = await readTrips(tables, routes.positions, services, labels);
  const frequencies = await readFrequencies(tables, tripRows.positions);
  const stopTimes = await readStopTimes(tables, tripRows.positions, stops.positions, labels);
  const assembled = await assembleTrips(tripRows, stopTimes, frequencies, stops.points, tables.log);
  if (assembled.trips.ids.length === 0) throw tables.unusable('has no usable trip');
  const span = spanOf([...new Set(assembled.trips.services)].map((service) => services[service]));
  if (!span) throw tables.unusable('has no date on which a trip runs: see service_id in trips.txt and the calendar');
  const shapes = await readShapes(tables);
  // The copy frees the text of the tables, which V8 keeps for as long as a string cut from it lives.
  const texts = structuredClone({
    feed: { name: tables.files.name, timeZone, language, firstDate: dateOf(span[0]), lastDate: dateOf(span[1]) },
    stops: stops.columns,
    routes: routes.items,
    services,
    trips: assembled.trips,
    labels: labels.texts,
    shapeIds: shapes.shapeIds,
    report: tables.report(),
  });
  return { ...assembled, ...shapes, ...texts };
}

export async function readFeed(files: FeedFiles): Promise<FeedData> {
  const tables = new FeedTables(files);
  try {
    return await readTables(tables);
  } finally {
    await tables.close();
  }
}
