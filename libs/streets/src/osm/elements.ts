import { PbfReader } from 'pbf';
import type { Point } from '#geo';

export type Tags = ReadonlyMap<string, string>;
export type ElementType = 'node' | 'way' | 'relation';

export interface OsmNode extends Point {
  readonly id: number;
  readonly tags: Tags;
}

export interface OsmWay {
  readonly id: number;
  readonly nodes: readonly number[];
  readonly tags: Tags;
}

export interface OsmRelation {
  readonly members: readonly { readonly type: ElementType; readonly id: number; readonly role: string }[];
  readonly tags: Tags;
}

/** Elements of a type with no visitor are not decoded. */
export interface Visitors {
  readonly node?: (node: OsmNode) => void;
  readonly way?: (way: OsmWay) => void;
  readonly relation?: (relation: OsmRelation) => void;
}

interface Block {
  readonly strings: string[];
  readonly groups: Uint8Array[];
  /** These three are in nanodegrees. */
  granularity: number;
  latOffset: number;
  lonOffset: number;
}

const MEMBER_TYPES = ['node', 'way', 'relation'] as const;
const GROUP_FIELDS: Record<number, ElementType | undefined> = { 1: 'node', 2: 'node', 3: 'way', 4: 'relation' };
const NO_TAGS: Tags = new Map();

/** Visits the elements of a block, and gives the types that it holds. Field numbers are those of OpenStreetMap's osmformat.proto. */
export function visitElements(content: Uint8Array, visit: Visitors): Set<ElementType> {
  const block = readBlock(content);
  const types = new Set<ElementType>();
  for (const group of block.groups) {
    eachField(group, (field, pbf) => {
      const type = GROUP_FIELDS[field];
      if (type) types.add(type);
      if (field === 1) visit.node?.(readNode(pbf.readBytes(), block));
      if (field === 2 && visit.node) visitDenseNodes(pbf.readBytes(), block, visit.node);
      if (field === 3) visit.way?.(readWay(pbf.readBytes(), block));
      if (field === 4) visit.relation?.(readRelation(pbf.readBytes(), block));
    });
  }
  return types;
}

function eachField(message: Uint8Array, read: (field: number, pbf: PbfReader) => void): void {
  const pbf = new PbfReader(message);
  for (let field; (field = pbf.nextField());) read(field, pbf);
  if (pbf.pos !== message.length) throw new Error('a field runs past its message');
}

function readBlock(content: Uint8Array): Block {
  const block: Block = { strings: [], groups: [], granularity: 100, latOffset: 0, lonOffset: 0 };
  eachField(content, (field, pbf) => {
    if (field === 1) eachField(pbf.readBytes(), (_, table) => block.strings.push(table.readString()));
    if (field === 2) block.groups.push(pbf.readBytes());
    if (field === 17) block.granularity = pbf.readVarint();
    if (field === 19) block.latOffset = pbf.readVarint(true);
    if (field === 20) block.lonOffset = pbf.readVarint(true);
  });
  return block;
}

function stringAt({ strings }: Block, position: number): string {
  if (!(position < strings.length)) throw new Error('a tag is not in the string table');
  return strings[position];
}

/** Reads what nodes, ways and relations have in common, and leaves the other fields to `read`. */
function readTags(message: Uint8Array, block: Block, read: (field: number, pbf: PbfReader) => void): Tags {
  const keys: number[] = [];
  const values: number[] = [];
  eachField(message, (field, pbf) => {
    if (field === 2) pbf.readPackedVarint(keys);
    else if (field === 3) pbf.readPackedVarint(values);
    else read(field, pbf);
  });
  return keys.length === 0 ? NO_TAGS : new Map(keys.map((key, i) => [stringAt(block, key), stringAt(block, values[i])]));
}

function runningSums(deltas: number[]): number[] {
  for (let i = 1; i < deltas.length; i++) deltas[i] += deltas[i - 1];
  return deltas;
}

function nodeOf(block: Block, id: number, latUnits: number, lonUnits: number, tags: Tags): OsmNode {
  const lat = (block.latOffset + block.granularity * latUnits) / 1e9;
  const lon = (block.lonOffset + block.granularity * lonUnits) / 1e9;
  if (!(Math.abs(lat) <= 90 && Math.abs(lon) <= 180)) throw new Error(`node ${id} is not on the globe`);
  return { id, lat, lon, tags };
}

function readNode(message: Uint8Array, block: Block): OsmNode {
  let [id, lat, lon] = [0, NaN, NaN];
  const tags = readTags(message, block, (field, pbf) => {
    if (field === 1) id = pbf.readSVarint();
    if (field === 8) lat = pbf.readSVarint();
    if (field === 9) lon = pbf.readSVarint();
  });
  return nodeOf(block, id, lat, lon, tags);
}

function visitDenseNodes(message: Uint8Array, block: Block, visit: (node: OsmNode) => void): void {
  const [ids, lats, lons, keysAndValues]: number[][] = [[], [], [], []];
  eachField(message, (field, pbf) => {
    if (field === 1) pbf.readPackedSVarint(ids);
    if (field === 8) pbf.readPackedSVarint(lats);
    if (field === 9) pbf.readPackedSVarint(lons);
    if (field === 10) pbf.readPackedVarint(keysAndValues);
  });
  [ids, lats, lons].forEach(runningSums);
  // Each node's keys and values end with a 0.
  for (let i = 0, next = 0; i < ids.length; i++, next++) {
    let tags: Map<string, string> | undefined;
    for (; keysAndValues[next] > 0; next += 2) {
      (tags ??= new Map()).set(stringAt(block, keysAndValues[next]), stringAt(block, keysAndValues[next + 1]));
    }
    visit(nodeOf(block, ids[i], lats[i], lons[i], tags ?? NO_TAGS));
  }
}

function readWay(message: Uint8Array, block: Block): OsmWay {
  let id = 0;
  const nodes: number[] = [];
  const tags = readTags(message, block, (field, pbf) => {
    if (field === 1) id = pbf.readVarint(true);
    if (field === 8) pbf.readPackedSVarint(nodes);
  });
  return { id, nodes: runningSums(nodes), tags };
}

function readRelation(message: Uint8Array, block: Block): OsmRelation {
  const [roles, ids, types]: number[][] = [[], [], []];
  const tags = readTags(message, block, (field, pbf) => {
    if (field === 8) pbf.readPackedVarint(roles);
    if (field === 9) pbf.readPackedSVarint(ids);
    if (field === 10) pbf.readPackedVarint(types);
  });
  return {
    tags,
    members: runningSums(ids).map((id, i) => ({ id, type: MEMBER_TYPES[types[i]], role: stringAt(block, roles[i]) })),
  };
}
