import { toCsv, type CsvCell } from '#files';
import type { Point } from '#geo';
import { clockTime, type Seconds } from '#time';
import type { Call, Line } from './timetable-text.js';

export interface FeedOptions {
  readonly zone?: string;
  readonly language?: string;
  /** The first and last date of the calendar, as YYYYMMDD. All of 2026 and 2027 by default. */
  readonly dates?: readonly [string, string];
  /** Makes each stop of a rail line a station `B`, with a platform for each direction: `B-0` and `B-1`. */
  readonly parentStations?: boolean;
  /** Stop names by id. A stop's name is its id by default. */
  readonly names?: Record<string, string>;
  /** The trips of each `block_id`, with spaces between them. */
  readonly blocks?: Record<string, string>;
  /** Whole tables by file name, added to the generated ones or in their place. Undefined leaves a table out. */
  readonly files?: Record<string, string | Uint8Array | undefined>;
}

const WEEKDAYS = { daily: [1, 1, 1, 1, 1, 1, 1], weekdays: [1, 1, 1, 1, 1, 0, 0], weekends: [0, 0, 0, 0, 0, 1, 1] };
const unique = <T>(items: T[]) => [...new Set(items)];
const csv = (header: string, rows: CsvCell[][]) => toCsv([header.split(','), ...rows], { verbatim: true });

function reversed(calls: readonly Call[]): Call[] {
  const end = calls.at(-1)!.arrival;
  return calls
    .toReversed()
    .map((call) => ({ ...call, arrival: Math.max(0, end - call.departure), departure: end - call.arrival }));
}

function tripTables(
  lines: readonly Line[],
  platformOf: (stop: string, direction: number) => string,
  blocks: FeedOptions['blocks'] = {},
) {
  const blockOf = new Map(Object.entries(blocks).flatMap(([block, ids]) => ids.split(' ').map((id) => [id, block])));
  const [trips, stopTimes, frequencies]: CsvCell[][][] = [[], [], []];
  lines.forEach((line, position) => {
    const variant = lines.slice(0, position + 1).filter((other) => other.route === line.route).length;
    (line.oneWay ? [line.calls] : [line.calls, reversed(line.calls)]).forEach((calls, direction) => {
      const name = `${line.route}${variant > 1 ? `.${variant}` : ''}-${direction}`;
      const { frequency } = line;
      if (frequency)
        frequencies.push([
          name,
          clockTime(frequency.from),
          clockTime(frequency.until),
          frequency.headway,
          Number(frequency.exact),
        ]);
      for (const start of frequency ? [frequency.from] : line.departures) {
        const id = frequency ? name : `${name}-${clockTime(start).replace(/:00$/, '').replaceAll(':', '')}`;
        const time = (offset: Seconds) => (Number.isNaN(offset) ? '' : clockTime(start + offset));
        trips.push([line.route, line.service, id, calls.at(-1)!.stop, direction, ...(blockOf.size > 0 ? [blockOf.get(id)] : [])]);
        calls.forEach(({ stop, arrival, departure, noPickup, noDropOff }, i) => {
          stopTimes.push([
            id,
            time(arrival),
            time(departure),
            platformOf(stop, direction),
            i + 1,
            Number(noPickup),
            Number(noDropOff),
          ]);
        });
      }
    });
  });
  return {
    'trips.txt': csv(`route_id,service_id,trip_id,trip_headsign,direction_id${blockOf.size > 0 ? ',block_id' : ''}`, trips),
    'stop_times.txt': csv('trip_id,arrival_time,departure_time,stop_id,stop_sequence,pickup_type,drop_off_type', stopTimes),
    'frequencies.txt':
      frequencies.length > 0 ? csv('trip_id,start_time,end_time,headway_secs,exact_times', frequencies) : undefined,
  };
}

/** The GTFS tables of one feed, by file name. */
export function tablesOf(lines: readonly Line[], points: ReadonlyMap<string, Point>, options: FeedOptions) {
  const { zone, language = 'en', dates = ['20260101', '20271231'], parentStations, names = {}, files } = options;
  const stopsOf = (some: readonly Line[]) => unique(some.flatMap((line) => line.calls.map((call) => call.stop)));
  const stations = parentStations ? stopsOf(lines.filter((line) => line.type < 3)) : [];
  const stops = stopsOf(lines).flatMap((id): CsvCell[][] => {
    const place = [names[id] ?? id, points.get(id)!.lat.toFixed(8), points.get(id)!.lon.toFixed(8)];
    if (!stations.includes(id)) return [[id, ...place, 0, '']];
    return [[id, ...place, 1, ''], ...[0, 1].map((direction) => [`${id}-${direction}`, ...place, 0, id])];
  });
  const routes = [...new Map(lines.map((line) => [line.route, line])).values()];
  return {
    'agency.txt': csv(
      'agency_id,agency_name,agency_url,agency_timezone,agency_lang',
      unique(lines.map((line) => line.agency)).map((agency) => [agency, agency, 'https://example.org', zone, language]),
    ),
    'stops.txt': csv('stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station', stops),
    'routes.txt': csv(
      'route_id,agency_id,route_short_name,route_long_name,route_type',
      routes.map(({ route, agency, type }) => [route, agency, route, '', type]),
    ),
    'calendar.txt': csv(
      'service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date',
      Object.entries(WEEKDAYS).flatMap(([id, days]) =>
        lines.some((line) => line.service === id) ? [[id, ...days, ...dates]] : [],
      ),
    ),
    ...tripTables(lines, (stop, direction) => (stations.includes(stop) ? `${stop}-${direction}` : stop), options.blocks),
    ...files,
  };
}
