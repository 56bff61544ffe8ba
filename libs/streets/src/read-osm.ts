import { excerpt, MEGABYTE, ReadLog } from '#files';
import type { Point } from '#geo';
import { buildGraph } from './graph/build.js';
import type { RoadGraph } from './graph/model.js';
import type { Tags } from './osm/elements.js';
import { readExtract } from './osm/extract.js';
import { STANDARD_BUS, type BusSize } from './osm/size-limits.js';

/** The limit of an extract, for whoever fetches it. */
export const MOST_OSM_BYTES = 400 * MEGABYTE;

export interface OsmOptions {
  /** The values of the `amenity` tag to count; all where not given. */
  readonly amenities?: readonly string[];
  /** Roads that are too small for it are closed. A standard bus gives what is left out. */
  readonly busSize?: Partial<BusSize>;
  readonly log?: ReadLog;
}

/** Plain data, fit for a cache or another thread. */
export interface OsmMap {
  /** One point for each node, way or relation that is an amenity. */
  readonly amenities: Point[];
  /** Undefined if the file has no road that a bus may use. */
  readonly graph: RoadGraph | undefined;
}

const categoryOf = (text: string): string => text.trim().toLowerCase().replace(/[ -]/g, '_');

/** Reads a .osm.pbf extract. `file` names it in messages. */
export async function readOsm(
  file: string,
  bytes: Buffer,
  { amenities, busSize, log = new ReadLog() }: OsmOptions = {},
): Promise<OsmMap> {
  const wanted = new Set(amenities?.map(categoryOf));
  const found = new Set<string>();
  const isAmenity = (tags: Tags): boolean => {
    const categories = tags.get('amenity')?.split(';').map(categoryOf);
    const counted = categories?.filter((category) => category !== 'no' && (wanted.size === 0 || wanted.has(category)));
    counted?.forEach((category) => found.add(category));
    return counted !== undefined && counted.length > 0;
  };

  const extract = await readExtract(file, bytes, isAmenity, { ...STANDARD_BUS, ...busSize });
  const graph = buildGraph(extract);
  for (const category of wanted) if (!found.has(category)) log.assume(`${file} has no amenity "${excerpt(category)}".`);
  if (!graph) log.assume(`${file} has no network of roads that a bus may use.`);
  return { amenities: extract.amenities, graph };
}
