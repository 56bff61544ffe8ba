import { createWriteStream } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { ZipFile } from 'yazl';
import { inputsSchema, type InputSettings } from '#settings';
import { clockTime } from '#time';
import { gtfsFiles, table } from './gtfs.js';
import type { Town } from './model.js';
import { encodeOsmPbf } from './osm-pbf.js';
import { makeUpJourneys, type TownJourney } from './riders.js';

export interface WrittenTown extends Pick<Town, 'name' | 'centre' | 'radiusKm' | 'timeZone' | 'railRouteId' | 'stations'> {
  readonly inputs: InputSettings;
}

/** Writes gtfs.zip, opportunities.csv, made-up-riders.csv and roads.osm.pbf. An equal town gives the same bytes. */
export async function writeTown(town: Town, directory: string): Promise<WrittenTown> {
  const [gtfs, places, riders, osm] = ['gtfs.zip', 'opportunities.csv', 'made-up-riders.csv', 'roads.osm.pbf'].map((file) =>
    resolve(directory, file),
  );
  const placeRows = town.places.map(({ lat, lon, opportunities, residents }) => [
    lat.toFixed(6),
    lon.toFixed(6),
    opportunities,
    residents,
  ]);
  await mkdir(directory, { recursive: true });
  await writeZip(gtfs, gtfsFiles(town));
  await writeFile(places, table('lat,lon,jobs,residents', placeRows));
  await writeFile(
    riders,
    table('from_lat,from_lon,to_lat,to_lon,start_time,end_time,riders', makeUpJourneys(town.places).map(journeyRow)),
  );
  await writeFile(osm, encodeOsmPbf(town.map));

  const inputs = inputsSchema.parse({
    gtfs: [gtfs],
    osm,
    opportunities: places,
    opportunitiesColumns: ['jobs'],
    residents: places,
    residentsColumn: 'residents',
    riders,
  });
  const { name, centre, radiusKm, timeZone, railRouteId, stations } = town;
  return { inputs, name, centre, radiusKm, timeZone, railRouteId, stations };
}

function journeyRow({ from, to, start, end, riders }: TownJourney): (string | number)[] {
  return [...[from.lat, from.lon, to.lat, to.lon].map((degrees) => degrees.toFixed(5)), clockTime(start), clockTime(end), riders];
}

async function writeZip(path: string, files: Record<string, string>): Promise<void> {
  const zip = new ZipFile();
  // A DOS timestamp is in local time, so a local date gives the same bytes in every time zone.
  const options = { mtime: new Date(2024, 0, 1), forceDosTimestamp: true };
  for (const [name, text] of Object.entries(files)) zip.addBuffer(Buffer.from(text), name, options);
  zip.end();
  await pipeline(zip.outputStream, createWriteStream(path));
}
