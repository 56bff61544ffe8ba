import { InputError, type ReadLog } from '#files';
import { centreOf, metresBetween, type Point } from '#geo';
import { DateTime } from 'luxon';
import type { StopColumns } from '../data.js';
import type { FeedTables } from './feed-tables.js';
import { parseCount, readAnswer, RowsById } from './fields.js';

interface Stops {
  readonly columns: StopColumns;
  readonly points: readonly Point[];
  readonly positions: ReadonlyMap<string, number>;
}

interface StopRow extends Point {
  readonly id: string;
  readonly name: string;
  readonly boardable: boolean;
  readonly parentId: string;
  readonly wheelchairBoarding: number;
  readonly platformCode: string;
  readonly line: number;
}

const STATION = 1;
const LAST_LOCATION_TYPE = 4;
/** A stop this far from the middle of the feed, which lies within `HOME_METRES` of it once swapped, was written the wrong way round. */
const ASTRAY_METRES = 500_000;
const HOME_METRES = 100_000;

/** 0, 0 is what exporters write for a position that they lack. */
export const isPosition = ({ lat, lon }: Point): boolean =>
  Math.abs(lat) <= 90 && Math.abs(lon) <= 180 && (lat !== 0 || lon !== 0);
const swapped = ({ lat, lon }: Point): Point => ({ lat: lon, lon: lat });

/** Where most stops are off the globe, the fault is the file's and not a row's. */
function refuseOtherCoordinates(file: string, rows: readonly StopRow[]): void {
  const numeric = rows.filter(({ lat, lon }) => !Number.isNaN(lat + lon) && (lat !== 0 || lon !== 0));
  const outside = numeric.filter((row) => !isPosition(row));
  if (outside.length <= numeric.length / 2) return;
  const { line, lat, lon } = outside[0];
  const cause = outside.every((row) => isPosition(swapped(row)))
    ? 'Latitude and longitude seem to be swapped.'
    : 'The coordinates seem to be projected (such as metres in UTM or a national grid). Convert them to WGS84 degrees.';
  throw new InputError(`${file}, line ${line}: stop_lat ${lat}, stop_lon ${lon} is not a place on Earth. ${cause}`);
}

function medianOf(points: readonly Point[]): Point {
  const median = (values: Float64Array): number => values.sort()[values.length >> 1];
  return { lat: median(Float64Array.from(points, ({ lat }) => lat)), lon: median(Float64Array.from(points, ({ lon }) => lon)) };
}

/** A zone's clock is set by a meridian near it, at four minutes a degree. That is a hint and no proof, since feeds name wrong zones too. */
function fitsZoneOnlySwapped(middle: Point, zone: string): boolean {
  const meridian = Math.min(...[1, 7].map((month) => DateTime.fromObject({ year: 2025, month }, { zone }).offset)) / 4;
  const degreesFrom = (lon: number): number => Math.abs(((lon - meridian + 540) % 360) - 180);
  return !/UTC|GMT/.test(zone) && isPosition(swapped(middle)) && degreesFrom(middle.lon) > 30 && degreesFrom(middle.lat) < 20;
}

/** Gives a stop with no position its station's, and a station the middle of its stops. The rest of them are skipped. */
function placeStops(file: string, rows: RowsById<StopRow>, log: ReadLog): StopRow[] {
  const placed = rows.items.filter(isPosition);
  const middle = medianOf(placed);
  const isSwapped = (row: Point): boolean =>
    metresBetween(row, middle) > ASTRAY_METRES && metresBetween(swapped(row), middle) < HOME_METRES;
  const isPlaced = (row: Point): boolean => isPosition(row) && !isSwapped(row);
  const children = new Map<string, StopRow[]>();
  for (const row of placed.filter((row) => row.parentId && isPlaced(row))) {
    if (!children.get(row.parentId)?.push(row)) children.set(row.parentId, [row]);
  }
  return rows.items.flatMap((row) => {
    if (isPlaced(row)) return [row];
    if (isSwapped(row)) {
      log.repair(file, row.line, 'latitude and longitude are swapped, and were put right', row.id);
      return [{ ...row, ...swapped(row) }];
    }
    const parent = rows.items[rows.positions.get(row.parentId) ?? -1] as StopRow | undefined;
    const relatives = parent && isPlaced(parent) ? [parent] : children.get(row.id);
    if (relatives) log.repair(file, row.line, 'no usable position: placed with the rest of its station', row.id);
    else log.skip(file, row.line, 'no usable position', row.id);
    return relatives ? [{ ...row, ...centreOf(relatives) }] : [];
  });
}

/** The top of each stop's chain of parents. A loop of parents counts as none. */
function stationsOf(file: string, rows: readonly StopRow[], positions: ReadonlyMap<string, number>, log: ReadLog): Int32Array {
  const parents = rows.map((row, position) => {
    const parent = positions.get(row.parentId);
    if (row.parentId && parent === undefined)
      log.repair(file, row.line, 'parent_station is unknown, and was ignored', row.parentId);
    return parent ?? position;
  });
  return Int32Array.from(parents, (parent, position) => {
    const top = parents[parents[parent]];
    return parents[top] === top ? top : position;
  });
}

export async function readStops(tables: FeedTables, timeZone: string): Promise<Stops> {
  const table = await tables.get('stops.txt', 'stop_id');
  const [idColumn, name, type, parent] = ['stop_id', 'stop_name', 'location_type', 'parent_station'].map((column) =>
    table.findColumn(column),
  );
  const [wheelchair, platform] = ['wheelchair_boarding', 'platform_code'].map((column) => table.findColumn(column));
  const lat = table.getColumn('stop_lat', 'stop_latitude', 'latitude', 'lat');
  const lon = table.getColumn('stop_lon', 'stop_longitude', 'stop_lng', 'longitude', 'lon', 'lng', 'long');
  const read = new RowsById<StopRow>(table.file, 'stop_id');
  await table.forEach((row) => {
    const [id, locationType] = [row.text(idColumn), parseCount(row.text(type) || '0')];
    if (!(locationType <= LAST_LOCATION_TYPE)) return row.skip('location_type is not from 0 to 4', row.text(type));
    if (locationType > STATION) return;
    const place = { lat: row.degrees(lat), lon: row.degrees(lon) };
    read.add(row, {
      id,
      name: row.text(name) || id,
      ...place,
      boardable: locationType !== STATION,
      parentId: row.text(parent),
      wheelchairBoarding: readAnswer(row, wheelchair, 'wheelchair_boarding'),
      platformCode: row.text(platform),
      line: row.line,
    });
  });
  refuseOtherCoordinates(table.file, read.items);
  const rows = placeStops(table.file, read, tables.log);
  if (rows.length === 0) throw tables.unusable('has no usable stop in stops.txt');
  if (fitsZoneOnlySwapped(medianOf(rows), timeZone)) {
    tables.log.assume(
      `${table.file} was read as written, but its latitudes and longitudes seem swapped: the stops lie far from ${timeZone}.`,
    );
  }
  const positions = new Map(rows.map((row, position) => [row.id, position]));
  const columns = {
    ids: rows.map((row) => row.id),
    names: rows.map((row) => row.name),
    lats: Float64Array.from(rows, (row) => row.lat),
    lons: Float64Array.from(rows, (row) => row.lon),
    boardable: Uint8Array.from(rows, (row) => Number(row.boardable)),
    stations: stationsOf(table.file, rows, positions, tables.log),
    wheelchairBoarding: Uint8Array.from(rows, (row) => row.wheelchairBoarding),
    platformCodes: rows.map((row) => row.platformCode),
  };
  return { columns, points: rows.map(({ lat, lon }) => ({ lat, lon })), positions };
}
