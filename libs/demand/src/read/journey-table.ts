import { entryOf } from '#collections';
import { InputError, type Column, type Row, type Table } from '#files';
import { centreOf, PointIndex, type Point } from '#geo';
import { StationFinder } from '#places';
import type { Timetable } from '#schedule';
import { HOUR } from '#time';
import type { JourneyTable } from '../model.js';
import { PeriodColumns } from './period-columns.js';
import { ridersColumn, ridersIn } from './riders-column.js';

const SIDES = { from: ['from', 'origin', 'o', 'start', 'entry'], to: ['to', 'destination', 'dest', 'd', 'end', 'exit'] };
const STOP = ['stop_id', 'station_id', 'stop', 'station', 'stop_name', 'station_name', 'id', 'name'];
const LAT = ['lat', 'latitude', 'y'];
const LON = ['lon', 'lng', 'long', 'longitude', 'x'];
export const MOST_ROWS = 5_000_000;
/** Coordinates further than this from every stop are in another system, or the wrong way round. */
const FURTHEST_METRES = 50_000;

type Side = keyof typeof SIDES;

const titled = (side: Side, names: readonly string[]): string[] =>
  names.flatMap((name) => SIDES[side].flatMap((word) => [`${word}_${name}`, `${name}_${word}`]));
const stopTitles = (side: Side): string[] => [...titled(side, STOP), ...SIDES[side].slice(0, 2)];

/** A table with one of these is a table of journeys. */
export const ORIGIN_COLUMNS = [...stopTitles('from'), ...titled('from', LAT)];

/** Numbers the places that a table names, each once. */
class PlaceList {
  readonly places: Point[] = [];
  private readonly numbers = new Map<string, number | string>();
  private readonly finder: StationFinder;
  private stops?: PointIndex<Point>;

  constructor(private readonly timetable: Timetable) {
    this.finder = new StationFinder(timetable);
  }

  /** Gives the reason where there is no such place. */
  ofStop(text: string): number | string {
    return entryOf(this.numbers, `stop ${text}`, () => {
      const stops = this.finder.find(text);
      if (stops.length === 0) return 'no stop has this id or name';
      if (stops.length > 1 && !this.finder.areOneStation(stops)) return 'several stations match; give the id, or feed:id';
      const { lat, lon } = centreOf(stops);
      return this.places.push({ lat, lon }) - 1;
    });
  }

  ofPosition(lat: number, lon: number): number | string {
    return entryOf(this.numbers, `${lat} ${lon}`, () => {
      if (!(Math.abs(lat) <= 90 && Math.abs(lon) <= 180)) return 'no usable position in degrees';
      return this.isNearStops({ lat, lon })
        ? this.places.push({ lat, lon }) - 1
        : 'far from every stop; are latitude and longitude swapped?';
    });
  }

  /** One stop of each tenth of a degree is enough to tell. */
  private isNearStops(point: Point): boolean {
    const square = ({ lat, lon }: Point): string => `${lat.toFixed(1)} ${lon.toFixed(1)}`;
    this.stops ??= new PointIndex([...new Map(this.timetable.stops.map((stop) => [square(stop), stop])).values()]);
    const stops = this.stops;
    return entryOf(this.numbers, `near ${square(point)}`, () => stops.within(point, FURTHEST_METRES).length) !== 0;
  }
}

/** Reads one end of each journey: its coordinates where the row has them, and else its stop. */
function endReader(table: Table, side: Side, list: PlaceList): (row: Row) => number | undefined {
  const lat = table.findColumn(...titled(side, LAT));
  const lon: Column =
    lat === undefined ? undefined : table.getColumn(...titled(side, LON).slice(0, 1), ...present(table, titled(side, LON)));
  const titles = stopTitles(side);
  const stop = lat === undefined ? table.getColumn(titles[0], ...present(table, titles)) : table.findColumn(...titles);
  return (row) => {
    const hasPosition = stop === undefined || row.text(lat) !== '';
    const place = hasPosition ? list.ofPosition(row.degrees(lat), row.degrees(lon)) : list.ofStop(row.text(stop));
    if (typeof place === 'number') return place;
    return void row.skip(place, hasPosition ? `${row.text(lat)} ${row.text(lon)}` : row.text(stop));
  };
}

/** Keeps the message for a missing column short. */
const present = (table: Table, titles: readonly string[]): string[] =>
  titles.filter((title) => table.findColumn(title) !== undefined);

export async function readJourneys(table: Table, name: string, timetable: Timetable): Promise<JourneyTable> {
  const list = new PlaceList(timetable);
  const [fromOf, toOf] = [endReader(table, 'from', list), endReader(table, 'to', list)];
  const ridersAt = ridersColumn(table);
  const periodColumns = new PeriodColumns(table, ridersAt);
  const [from, to, period, riders]: number[][] = [[], [], [], []];
  await table.forEach((row) => {
    const origin = fromOf(row);
    const destination = origin === undefined ? undefined : toOf(row);
    const count = destination === undefined ? undefined : ridersIn(row, ridersAt);
    const time = count === undefined ? undefined : periodColumns.numberOf(row);
    if (origin === undefined || destination === undefined || count === undefined || time === undefined) return;
    if (from.push(origin) > MOST_ROWS)
      throw new InputError(`${table.file} has more than the limit of ${MOST_ROWS.toLocaleString('en')} rows.`);
    to.push(destination);
    period.push(time);
    riders.push(count);
  });
  const periods = periodColumns.finish();
  const factors = periods.map(
    ({ period: { start, end }, daysCounted }) => (periodColumns.areHourly ? (end - start) / HOUR : 1) / daysCounted,
  );
  return {
    kind: 'journeys',
    name,
    places: list.places,
    periods: periods.map((entry) => entry.period),
    from: Uint32Array.from(from),
    to: Uint32Array.from(to),
    period: Uint32Array.from(period),
    riders: Float64Array.from(riders, (count, row) => count * factors[period[row]]),
  };
}
