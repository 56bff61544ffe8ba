import { InputError, openTable, parseDegrees, type ColumnNames, type ReadLog, type Row, type Table } from '#files';
import type { Point } from '#geo';
import { countableColumns, obviousColumns } from './count-columns.js';
import { totalOf } from './counts.js';
import type { FilePlaces, PlaceOptions } from './model.js';
import { PlaceList } from './place-list.js';

const words = (text: string): string[] => text.split(/\s+/);

/** Geographic names come before the plain axes, which a file with both uses for projected coordinates. */
const LATITUDE = words(`latitude lat stop_lat lat_dd lat_deg lat_wgs84 latitude_wgs84 wgs84_lat centroid_lat intptlat gps_lat ylat
  latitud latitudine breite breitengrad y_wgs84 y point_y y_coord y_coordinate coord_y centroid_y northing`);
const LONGITUDE =
  words(`longitude lon lng long stop_lon lon_dd long_dd lon_deg lon_wgs84 longitude_wgs84 wgs84_lon centroid_lon intptlon
  intptlong gps_lon xlong longitud longitudine länge laenge längengrad laengengrad x_wgs84 x point_x x_coord x_coordinate coord_x centroid_x easting`);
const POSITION = words(
  'geo_point_2d geo_point lat_lon lat_lng lat_long coordinates coordonnées wkt geometry geom the_geom location',
);

export async function readPlaceTable(file: string, bytes: Uint8Array, options: Required<PlaceOptions>): Promise<FilePlaces> {
  const { kind, columns, stops, log } = options;
  const table = await openWithPosition(file, bytes, log);
  if (table.header.length === 0) throw new InputError(`${file} is empty.`);
  const position = positionColumns(table);
  const otherHeaders = table.header.map((name, column) => (position.includes(column) ? '' : name));
  const names = columns.length > 0 ? columns : obviousColumns(file, kind, countableColumns(otherHeaders, table.sample), log);
  const counted = [...new Set(names.map((name) => table.getColumn(name)))];

  const list = new PlaceList(file, 'line', kind, stops, log);
  await table.forEach((row) => {
    const point = pointOf(row, position);
    if (
      !list.admits(
        row.line,
        point,
        position
          .map((column) => row.text(column))
          .join(' ')
          .trim(),
      )
    )
      return;
    const cells = counted.map((column) => ({ text: row.text(column), value: row.number(column) }));
    const total = totalOf(cells, row.line, list);
    if (total !== undefined) list.add(point, total);
  });
  return { places: list.finish(), columns: counted.map((column) => table.header[column]) };
}

/** A table with neither form of position is refused for its lack of the usual one. */
async function openWithPosition(file: string, bytes: Uint8Array, log: ReadLog): Promise<Table> {
  const open = (...required: ColumnNames[]): Promise<Table> => openTable(file, bytes, { required, log });
  try {
    return await open(LATITUDE, LONGITUDE);
  } catch (error) {
    return open(POSITION).catch(() => {
      throw error;
    });
  }
}

/** Latitude and longitude, or one column that holds both. */
function positionColumns(table: Table): number[] {
  const [lat, lon] = [table.findColumn(...LATITUDE), table.findColumn(...LONGITUDE)];
  return lat !== undefined && lon !== undefined ? [lat, lon] : [table.getColumn(...POSITION)];
}

function pointOf(row: Row, columns: readonly number[]): Point {
  if (columns.length === 2) return { lat: row.degrees(columns[0]), lon: row.degrees(columns[1]) };
  const text = row.text(columns[0]).slice(0, 200);
  const wellKnown = /^(?:SRID=\d+;)?POINT ?Z? ?\( ?(\S+) ([^\s)]+)/i.exec(text);
  if (wellKnown) return { lat: parseDegrees(wellKnown[2]), lon: parseDegrees(wellKnown[1]) };
  const pair = /^\(?([^,;]+)[,;]([^,;)]+)\)?$/.exec(text);
  return pair ? { lat: parseDegrees(pair[1]), lon: parseDegrees(pair[2]) } : { lat: NaN, lon: NaN };
}
