import { decodeText, InputError, MEGABYTE, ReadLog } from '#files';
import { refuseGisFormats } from './gis-formats.js';
import type { FilePlaces, Place, PlaceOptions } from './model.js';
import { readPlaceGeoJson } from './place-geojson.js';
import { readPlaceTable } from './place-table.js';

/** The limit of a file of places or demand, for whoever fetches it. */
export const MOST_PLACES_BYTES = 200 * MEGABYTE;
const SNIFF_BYTES = 4096;

export interface NamedPlaces {
  readonly places: Place[];
  /** What was counted, in the plural: "jobs", "jobs and schools", "places". */
  readonly name: string;
}

/** Reads opportunities or residents from CSV, GeoJSON or Esri JSON, whichever the content is. `file` names it in messages. */
export async function readPlaces(file: string, bytes: Buffer, options: PlaceOptions): Promise<NamedPlaces> {
  const { kind, columns = [], stops = [], log = new ReadLog() } = options;
  const read = await readContent(file, bytes, { kind, columns, stops, log });
  return { places: read.places, name: new Intl.ListFormat('en-GB').format(read.columns).toLowerCase() || 'places' };
}

async function readContent(file: string, bytes: Buffer, options: Required<PlaceOptions>): Promise<FilePlaces> {
  refuseGisFormats(file, bytes.subarray(0, SNIFF_BYTES));
  const head = decodeText(bytes.subarray(0, SNIFF_BYTES));
  if (head.slice(0, 32).includes('OSMHeader')) throw new InputError(`${file} is an OpenStreetMap extract. Give it as --osm.`);
  const isJson = /^\s*(?:\{|\[\s*[{[\]])|"FeatureCollection"/.test(head);
  return isJson ? readPlaceGeoJson(file, decodeText(bytes), options) : readPlaceTable(file, bytes, options);
}
