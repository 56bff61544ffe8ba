import { readdir } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { stringify } from 'yaml';
import { InputError } from '#files';
import { generateTown, writeTown } from '#town';
import { makeFolder, print, writeFiles } from './output.js';

const SETTINGS = 'stopgap.yaml';
/** Marks a folder as the town's. In any other, a gtfs.zip would be the user's own. */
const TOWN_RIDERS = 'made-up-riders.csv';

/** Writes the town's inputs, and settings that name them. Settings that are there already are kept. */
export async function writeTownFolder(folder: string): Promise<void> {
  await makeFolder(folder);
  const present = await readdir(folder);
  if (present.length > 0 && !present.includes(TOWN_RIDERS))
    throw new InputError(`${folder} holds other files, which the town could replace. Choose a new folder with --out.`);

  const { name, inputs, railRouteId } = await writeTown(generateTown({}), folder);
  const withRelativePaths = (_: unknown, value: unknown): unknown => (typeof value === 'string' ? basename(value) : value);
  const settings = stringify({ networks: [{ id: 'town', name, inputs }] }, withRelativePaths);
  if (!present.includes(SETTINGS)) await writeFiles(folder, new Map([[SETTINGS, settings]]));
  print([`Wrote ${name} to ${folder}. Its settings are ${join(folder, SETTINGS)}, and its metro line is ${railRouteId}.`]);
}
