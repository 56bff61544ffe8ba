import { InputError } from '#files';

/** What the start of each file holds, read a byte to a character. */
const FORMATS: readonly [name: string, isIt: (head: string) => boolean][] = [
  ['a GeoPackage or another SQLite database', (head) => head.startsWith('SQLite format 3')],
  ['a shapefile', (head) => head.startsWith('\0\0\x27\x0a')],
  ['a zip of GIS files', (head) => head.startsWith('PK') && /\.(?:shp|shx|dbf|prj|cpg|kml|gpkg|gdb)/i.test(head.slice(30, 300))],
  ['a Parquet file', (head) => head.startsWith('PAR1')],
  ['a FlatGeobuf file', (head) => head.startsWith('fgb\x03')],
  ['KML or GML', (head) => /<kml|opengis\.net\/gml/.test(head)],
  ['TopoJSON', (head) => /"type":\s*"Topology"/.test(head)],
];

/** Names a GIS format that is not read, and the way to convert it. */
export function refuseGisFormats(file: string, start: Buffer): void {
  const head = start.toString('latin1');
  const [name] = FORMATS.find(([, isIt]) => isIt(head)) ?? [];
  if (name === undefined) return;
  throw new InputError(
    `${file} is ${name}, which Stopgap does not read. Export it from your GIS as GeoJSON in WGS84, or convert it with GDAL: ` +
      'ogr2ogr -t_srs EPSG:4326 places.geojson FILE',
  );
}
