import { InputError, openTable, parseDegrees, type ColumnNames, type ReadLog, type Row, type Table } from '#files';
import { obviousColumns } from './count-columns.js';
import { totalOf } from './counts.js';
import { polygonsAt, polygonsOfText, tellingCorner } from './geometry.js';
import type { FilePlaces, PlaceOptions } from './model.js';
import { PlaceList } from './place-list.js';
import { spreadOver, type Polygon } from './spread.js';

const words = (text: string): string[] => text.split(/\s+/);

/** Geographic names come before the plain axes, which a file with both uses for projected coordinates. */
const LATITUDE = words(`latitude lat stop_lat lat_dd lat_deg lat_wgs84 latitude_wgs84 wgs84_lat centroid_lat intptlat gps_lat ylat
  latitud latitudine breite breitengrad y_wgs84 y point_y y_coord y_coordinate coord_y centroid_y northing`);
const LONGITUDE =
  words(`longitude lon lng long stop_lon lon_dd long_dd lon_deg lon_wgs84 longitude_wgs84 wgs84_lon centroid_lon intptlon
  intptlong gps_lon xlong longitud longitudine länge laenge längengrad laengengrad x_wgs84 x point_x x_coord x_coordinate coord_x centroid_x easting`);
const POSITION = words(
  'geo_point_2d geo_point lat_lon lat_lng lat_long coordinates coordonnées wkt geometry geom the_geom wkt_geom geometry_wkt geo_shape shape location',
);

export async function readPlaceTable(file: string, bytes: Uint8Array, options: Required<PlaceOptions>): Promise<FilePlaces> {
  const { kind, columns, stops, log } = options;
  const table = await openWithPosition(file, bytes, log);
  if (table.header.length === 0) throw new InputError(`${file} is empty.`);
  const position = positionColumns(table);
  const otherHeaders = table.header.map((name, column) => (position.includes(column) ? '' : name));
  const names = columns.length > 0 ? columns : obviousColumns(file, kind, { header: otherHeaders, sample: table.sample }, log);
  const counted = [...new Set(names.map((name) => table.getColumn(name)))];

  const list = new PlaceList(file, 'line', kind, stops, log);
  await table.forEach((row) => {
    const polygons = polygonsOf(row, position);
    const written = position.map((column) => row.text(column)).join(' ');
    if (!list.admits(row.line, tellingCorner(polygons), written.trim())) return;
    const cells = counted.map((column) => ({ text: row.text(column), value: row.number(column) }));
    const total = totalOf(cells, row.line, list);
    if (total !== undefined) for (const { point, share } of spreadOver(polygons)) list.add(point, total * share);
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

function polygonsOf(row: Row, columns: readonly number[]): Polygon[] {
  if (columns.length === 2) return polygonsAt([{ lat: row.degrees(columns[0]), lon: row.degrees(columns[1]) }]);
  const text = row.text(columns[0]);
  const [, lat = '', lon = ''] = /^\(?([^,;]+)[,;]([^,;)]+)\)?$/.exec(text.slice(0, 200)) ?? [];
  return polygonsOfText(text) ?? polygonsAt([{ lat: parseDegrees(lat), lon: parseDegrees(lon) }]);
}
