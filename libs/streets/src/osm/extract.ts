import { InputError } from '#files';
import { centreOf, type Point } from '#geo';
import { blocksBuses, busAccessOf, type BusAccess } from './bus-access.js';
import { visitElements, type ElementType, type OsmRelation, type Tags, type Visitors } from './elements.js';
import { PbfFile, type FileBlock } from './file-blocks.js';
import { NodeTable } from './node-table.js';
import { busRestrictionOf, type Restriction } from './restrictions.js';
import type { BusSize } from './size-limits.js';

/** Nodes of roads and of amenities' outlines. More would not fit in Node's default heap. */
const MOST_POINTS = 4_000_000;

export interface Road extends BusAccess {
  readonly id: number;
  readonly nodes: readonly number[];
}

/** What a file holds of use to us. */
export interface Extract {
  readonly amenities: Point[];
  readonly roads: readonly Road[];
  readonly restrictions: readonly Restriction[];
  readonly nodes: NodeTable;
  /** The ids of the nodes that stop a bus. */
  readonly barriers: ReadonlySet<number>;
}

/** Reads relations, then ways, then nodes, so that each pass keeps only what the one before it asked for. */
export async function readExtract(
  file: string,
  bytes: Buffer,
  isAmenity: (tags: Tags) => boolean,
  bus: BusSize,
): Promise<Extract> {
  const scan = await scannerOf(new PbfFile(file, bytes));

  const restrictions: Restriction[] = [];
  const amenityRelations: OsmRelation[] = [];
  await scan('relation', (relation) => {
    const restriction = busRestrictionOf(relation);
    if (restriction) restrictions.push(restriction);
    if (isAmenity(relation.tags)) amenityRelations.push(relation);
  });

  const roads: Road[] = [];
  const outlines: (readonly number[])[] = [];
  const memberWays = new Map<number, readonly number[]>();
  for (const { type, id } of amenityRelations.flatMap(({ members }) => members)) if (type === 'way') memberWays.set(id, []);
  let pointCount = 0;
  await scan('way', ({ id, nodes, tags }) => {
    const access = busAccessOf(tags, bus);
    const isOutline = isAmenity(tags);
    if (access || isOutline) pointCount += nodes.length;
    if (pointCount > MOST_POINTS) throw tooManyPoints(file);
    if (access) roads.push({ id, nodes, ...access });
    if (isOutline) outlines.push(nodes);
    if (memberWays.has(id)) memberWays.set(id, nodes);
  });
  for (const { members } of amenityRelations) {
    outlines.push(members.flatMap(({ type, id }) => (type === 'node' ? id : type === 'way' ? (memberWays.get(id) ?? []) : [])));
  }

  const nodes = new NodeTable([...roads.map((road) => road.nodes), ...outlines]);
  const amenities: Point[] = [];
  const barriers = new Set<number>();
  await scan('node', (node) => {
    nodes.place(node.id, node);
    if (node.tags.size === 0) return;
    if (isAmenity(node.tags)) amenities.push({ lat: node.lat, lon: node.lon });
    if (blocksBuses(node.tags, bus)) barriers.add(node.id);
  });
  for (const outline of outlines) {
    const corners = [...new Set(outline)].flatMap((id) => nodes.findPoint(nodes.indexOf(id)) ?? []);
    if (corners.length > 0) amenities.push(centreOf(corners));
  }
  return { amenities, roads, restrictions, nodes, barriers };
}

function tooManyPoints(file: string): InputError {
  const limit = MOST_POINTS.toLocaleString('en');
  return new InputError(
    `${file} has more than the limit of ${limit} points of road and amenity. Cut it to the city with \`osmium extract\`.`,
  );
}

type Scan = <Type extends ElementType>(type: Type, visit: Visitors[Type]) => Promise<void>;

/** The first pass learns what each block holds, so that the later ones unpack only their own. */
async function scannerOf(pbf: PbfFile): Promise<Scan> {
  const blocks = await pbf.dataBlocks();
  const typesOf = new Map<FileBlock, Set<ElementType>>();
  return async (type, visit) => {
    for (const block of blocks.filter((each) => typesOf.get(each)?.has(type) ?? true)) {
      typesOf.set(block, await pbf.decode(block, (content) => visitElements(content, { [type]: visit })));
    }
  };
}
