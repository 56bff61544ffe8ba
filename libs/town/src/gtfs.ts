import { pathMetres } from '#geo';
import { clockTime, DAY, HOUR, MINUTE, type Seconds } from '#time';
import type { Course, Town, TownLine, TownStop } from './model.js';

type Row = readonly (string | number)[];

const MODES = {
  rail: { routeType: 1, speedKmh: 62, dwell: 30 },
  tram: { routeType: 0, speedKmh: 28, dwell: 20 },
  bus: { routeType: 3, speedKmh: 24, dwell: 20 },
};

const FIRST_DEPARTURE: Seconds = 4 * HOUR;
const LAYOVER: Seconds = 3 * MINUTE;
const LONGEST_WAIT: Seconds = 40 * MINUTE;
/** No round trip starts later than this into a block, so its vehicle is back before the next day needs it. */
const LONGEST_BLOCK: Seconds = 18 * HOUR;
/** Headways as multiples of the rush hour's. Hours past 24 are the night that ends the service day. */
const PERIODS = [
  { untilHour: 6.5, factor: 2 },
  { untilHour: 9.5, factor: 1 },
  { untilHour: 16, factor: 1.5 },
  { untilHour: 19, factor: 1 },
  { untilHour: 24, factor: 2 },
  { untilHour: Infinity, factor: 2.5 },
];
const AGENCY_ID = 'town';
const SERVICE_ID = 'daily';
const URL = 'https://transit.example.org';

/** The text of each file of the feed. No name of ours holds a comma or a quote, so no field needs quoting. */
export function gtfsFiles(town: Town): Record<string, string> {
  const agency = `${town.name} Transit`;
  const { firstDate, lastDate, lines } = town;
  return {
    'agency.txt': table('agency_id,agency_name,agency_url,agency_timezone,agency_lang', [
      [AGENCY_ID, agency, URL, town.timeZone, 'en'],
    ]),
    'feed_info.txt': table(
      'feed_publisher_name,feed_publisher_url,feed_lang,feed_start_date,feed_end_date,feed_version,feed_contact_url',
      [[agency, URL, 'en', firstDate, lastDate, firstDate, URL]],
    ),
    'calendar.txt': table('service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date', [
      [SERVICE_ID, 1, 1, 1, 1, 1, 1, 1, firstDate, lastDate],
    ]),
    'stops.txt': table('stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station', stopRows(lines)),
    'routes.txt': table(
      'route_id,agency_id,route_short_name,route_long_name,route_type,route_color,route_text_color',
      lines.map(routeRow),
    ),
    'shapes.txt': table('shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence', lines.flatMap(shapeRows)),
    'trips.txt': table('route_id,service_id,trip_id,trip_headsign,direction_id,block_id,shape_id', lines.flatMap(tripRows)),
    'stop_times.txt': table('trip_id,arrival_time,departure_time,stop_id,stop_sequence', stopTimeRows(lines)),
  };
}

export function table(header: string, rows: Iterable<Row>): string {
  return `${header}\n${Array.from(rows, (row) => `${row.join(',')}\n`).join('')}`;
}

const lastStopOf = ({ calls }: Course): TownStop => calls[calls.length - 1].stop;
const shapeId = (line: TownLine, direction: number): string => `${line.id}-${direction}`;

function stopRows(lines: readonly TownLine[]): Row[] {
  const stops = new Set(lines.flatMap(({ courses }) => courses.flatMap(({ calls }) => calls.map(({ stop }) => stop))));
  const stations = new Set([...stops].flatMap(({ station }) => station ?? []));
  return [...stations, ...stops].map((stop) => {
    return [stop.id, stop.name, stop.lat.toFixed(6), stop.lon.toFixed(6), stations.has(stop) ? 1 : 0, stop.station?.id ?? ''];
  });
}

function routeRow({ id, mode, colour, courses: [out, back] }: TownLine): Row {
  return [id, AGENCY_ID, id, `${lastStopOf(back).name} - ${lastStopOf(out).name}`, MODES[mode].routeType, colour, 'FFFFFF'];
}

function shapeRows(line: TownLine): Row[] {
  return line.courses.flatMap(({ shape }, direction) =>
    shape.map(({ lat, lon }, i) => [shapeId(line, direction), lat.toFixed(6), lon.toFixed(6), i + 1]),
  );
}

function tripRows(line: TownLine): Row[] {
  return tripsOf(line).map(({ id, direction, block }) => {
    return [line.id, SERVICE_ID, id, lastStopOf(line.courses[direction]).name, direction, block, shapeId(line, direction)];
  });
}

function* stopTimeRows(lines: readonly TownLine[]): Generator<Row> {
  for (const line of lines) {
    const timings = line.courses.map((course) => timingOf(line, course));
    for (const { id, direction, start } of tripsOf(line)) {
      for (const [i, { arrival, departure, stop }] of timings[direction].entries()) {
        yield [id, clockTime(start + arrival), clockTime(start + departure), stop.id, i + 1];
      }
    }
  }
}

/** Seconds from the first departure. */
function timingOf(line: TownLine, { shape, calls }: Course): { stop: TownStop; arrival: Seconds; departure: Seconds }[] {
  const { speedKmh, dwell } = MODES[line.mode];
  let departure = 0;
  return calls.map(({ stop, vertex }, i) => {
    const metres = i === 0 ? 0 : pathMetres(shape.slice(calls[i - 1].vertex, vertex + 1));
    const arrival = departure + Math.round((metres * 3.6) / speedKmh);
    departure = arrival + (i === 0 || i === calls.length - 1 ? 0 : dwell);
    return { stop, arrival, departure };
  });
}

/** Each vehicle turns round at the far end, on the first whole minute after its layover. */
function tripsOf(line: TownLine): { id: string; direction: number; start: Seconds; block: string }[] {
  const timing = timingOf(line, line.courses[0]);
  const turnRound = Math.ceil((timing[timing.length - 1].arrival + LAYOVER) / MINUTE) * MINUTE;
  // Staggers the lines, so that they do not all leave on the hour.
  const first = FIRST_DEPARTURE + (timing.length % line.peakHeadway) * MINUTE;
  const starts: Seconds[] = [];
  for (let start = first; start < first + DAY; start += headwayAt(line, start)) starts.push(start);
  const back = timingOf(line, line.courses[1]);
  const blocks = blockNumbers(starts, turnRound + back[back.length - 1].arrival + LAYOVER);
  return [0, turnRound].flatMap((delay, direction) =>
    starts.map((start, round) => {
      const clock = clockTime(start + delay)
        .slice(0, 5)
        .replace(':', '');
      return {
        id: `${line.id}-${direction}-${clock}`,
        direction,
        start: start + delay,
        block: `${line.id}-block-${blocks[round]}`,
      };
    }),
  );
}

/** Gives each round trip to the vehicle that came back last, so that those of the rush hour pull in after it. */
function blockNumbers(starts: readonly Seconds[], cycle: Seconds): number[] {
  const blocks: { number: number; pullOut: Seconds; back: Seconds }[] = [];
  return starts.map((start) => {
    const waiting = blocks.filter(
      ({ pullOut, back }) => back <= start && start - back <= LONGEST_WAIT && start - pullOut < LONGEST_BLOCK,
    );
    const block = waiting.sort((a, b) => b.back - a.back).at(0) ?? { number: blocks.length + 1, pullOut: start, back: start };
    blocks[block.number - 1] = { ...block, back: start + cycle };
    return block.number;
  });
}

function headwayAt({ peakHeadway }: TownLine, time: Seconds): Seconds {
  const { factor } = PERIODS[PERIODS.findIndex(({ untilHour }) => time < untilHour * HOUR)];
  return Math.min(30, Math.round(peakHeadway * factor)) * MINUTE;
}
