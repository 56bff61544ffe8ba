import { stampOf } from '#files';
import type { InputSettings } from '#settings';
import { digestOf } from './preparer.js';

/** Changes when a file or URL of the network does, and is cheap enough to poll. Throws an InputError for one that cannot be reached. */
export async function inputsStamp({ gtfs, osm, opportunities, residents, demand }: InputSettings): Promise<string> {
  const sources = [...gtfs, osm, opportunities, residents, demand].filter((source) => source !== undefined);
  return digestOf([sources, await Promise.all(sources.map(stampOf))]);
}
