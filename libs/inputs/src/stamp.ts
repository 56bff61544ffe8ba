import { InputError, isUrl, stampOf } from '#files';
import { MOST_PLACES_BYTES } from '#places';
import type { InputSettings } from '#settings';
import { MOST_OSM_BYTES } from '#streets';
import { DiskCache } from './cache.js';
import { staleNotice } from './downloads.js';
import { digestOf, type LoadOptions } from './preparer.js';
import { UrlCopies } from './url-copies.js';

/** That of the content which a load would get, so that a server which gives its headers and no file changes nothing. */
async function stampOfCopy(copies: UrlCopies, maxBytes: number | undefined, { onStale }: LoadOptions): Promise<string> {
  try {
    return (await copies.refresh(maxBytes)).digest;
  } catch (error) {
    const copy = await copies.find('latest');
    if (!copy || !(error instanceof InputError)) throw error;
    onStale?.(staleNotice(error, copy));
    return copy.digest;
  }
}

/**
 * Changes when a file or URL of the network does, and is cheap enough to poll. Give it the `cacheDir` of the load: a URL that
 * is down then keeps the stamp of its copy. Throws an InputError for a source that cannot be reached and has no copy.
 */
export async function inputsStamp(inputs: InputSettings, options: LoadOptions = {}): Promise<string> {
  const { gtfs, osm, opportunities, residents, riders, demand } = inputs;
  const sources = [...gtfs, osm, opportunities, residents, riders, demand].filter((source) => source !== undefined);
  const cache = options.cacheDir && sources.some(isUrl) ? new DiskCache(options.cacheDir) : undefined;
  // Where no copy can be kept, each poll would be a download.
  const keepsCopies = cache && (await cache.isWritable());
  const limitOf = (source: string): number | undefined =>
    gtfs.includes(source) ? undefined : source === osm ? MOST_OSM_BYTES : MOST_PLACES_BYTES;
  const stamps = sources.map((source) =>
    keepsCopies && isUrl(source) ? stampOfCopy(new UrlCopies(source, cache), limitOf(source), options) : stampOf(source),
  );
  return digestOf([sources, await Promise.all(stamps)]);
}
