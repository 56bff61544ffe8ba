import { deflateSync } from 'node:zlib';
import { PbfWriter } from 'pbf';
import type { Point } from '#geo';

export type OsmTags = Readonly<Record<string, string>>;

export interface OsmNode extends Point {
  readonly id: number;
  readonly tags?: OsmTags;
}

export interface OsmWay {
  readonly id: number;
  readonly nodes: readonly number[];
  readonly tags?: OsmTags;
}

export interface OsmRelation {
  readonly id: number;
  readonly members: readonly { readonly type: 'node' | 'way' | 'relation'; readonly id: number; readonly role: string }[];
  readonly tags?: OsmTags;
}

export interface OsmData {
  readonly nodes: readonly OsmNode[];
  readonly ways: readonly OsmWay[];
  readonly relations?: readonly OsmRelation[];
}

const ELEMENTS_PER_BLOCK = 8000;
/** The format's default granularity, 100 nanodegrees. */
const UNITS_PER_DEGREE = 1e7;
const MEMBER_TYPES = { node: 0, way: 1, relation: 2 };

/** Field numbers are those of OpenStreetMap's fileformat.proto and osmformat.proto. */
export function encodeOsmPbf({ nodes, ways, relations = [] }: OsmData): Buffer {
  const header = message((pbf) => {
    pbf.writeStringField(4, 'OsmSchema-V0.6');
    pbf.writeStringField(4, 'DenseNodes');
    pbf.writeStringField(16, 'stopgap');
  });
  return Buffer.concat([
    fileBlock('OSMHeader', header),
    ...dataBlocks(nodes, (group, some, strings) => group.writeBytesField(2, denseNodes(some, strings))),
    ...dataBlocks(ways, (group, some, strings) => some.forEach((each) => group.writeBytesField(3, way(each, strings)))),
    ...dataBlocks(relations, (group, some, strings) => some.forEach((each) => group.writeBytesField(4, relation(each, strings)))),
  ]);
}

/** Gives the position of a text in the block's string table. */
type Strings = (text: string) => number;

function message(write: (pbf: PbfWriter) => void): Uint8Array {
  const pbf = new PbfWriter();
  write(pbf);
  return pbf.finish();
}

function fileBlock(type: string, content: Uint8Array): Buffer {
  const blob = message((pbf) => {
    pbf.writeVarintField(2, content.length);
    pbf.writeBytesField(3, deflateSync(content));
  });
  const header = message((pbf) => {
    pbf.writeStringField(1, type);
    pbf.writeVarintField(3, blob.length);
  });
  const length = Buffer.alloc(4);
  length.writeUInt32BE(header.length);
  return Buffer.concat([length, header, blob]);
}

function dataBlocks<T>(elements: readonly T[], writeGroup: (group: PbfWriter, some: T[], strings: Strings) => void): Buffer[] {
  const blocks: Buffer[] = [];
  for (let first = 0; first < elements.length; first += ELEMENTS_PER_BLOCK) {
    // Position 0 ends a node's tags, so no text may have it, not even an empty one.
    const table = new Map<string, number>();
    const strings: Strings = (text) => table.get(text) ?? table.set(text, table.size + 1).size;
    const group = message((pbf) => writeGroup(pbf, elements.slice(first, first + ELEMENTS_PER_BLOCK), strings));
    const stringTable = message((pbf) => ['', ...table.keys()].forEach((text) => pbf.writeStringField(1, text)));
    const block = message((pbf) => {
      pbf.writeBytesField(1, stringTable);
      pbf.writeBytesField(2, group);
    });
    blocks.push(fileBlock('OSMData', block));
  }
  return blocks;
}

const deltas = (values: readonly number[]): number[] => values.map((value, i) => value - (i > 0 ? values[i - 1] : 0));

function denseNodes(nodes: readonly OsmNode[], strings: Strings): Uint8Array {
  return message((pbf) => {
    pbf.writePackedSVarint(1, deltas(nodes.map(({ id }) => id)));
    pbf.writePackedSVarint(8, deltas(nodes.map(({ lat }) => Math.round(lat * UNITS_PER_DEGREE))));
    pbf.writePackedSVarint(9, deltas(nodes.map(({ lon }) => Math.round(lon * UNITS_PER_DEGREE))));
    pbf.writePackedVarint(
      10,
      nodes.flatMap(({ tags = {} }) => [...Object.entries(tags).flat().map(strings), 0]),
    );
  });
}

function writeIdAndTags(pbf: PbfWriter, { id, tags = {} }: OsmWay | OsmRelation, strings: Strings): void {
  pbf.writeVarintField(1, id);
  pbf.writePackedVarint(2, Object.keys(tags).map(strings));
  pbf.writePackedVarint(3, Object.values(tags).map(strings));
}

function way(element: OsmWay, strings: Strings): Uint8Array {
  return message((pbf) => {
    writeIdAndTags(pbf, element, strings);
    pbf.writePackedSVarint(8, deltas(element.nodes));
  });
}

function relation(element: OsmRelation, strings: Strings): Uint8Array {
  return message((pbf) => {
    writeIdAndTags(pbf, element, strings);
    pbf.writePackedVarint(
      8,
      element.members.map(({ role }) => strings(role)),
    );
    pbf.writePackedSVarint(9, deltas(element.members.map(({ id }) => id)));
    pbf.writePackedVarint(
      10,
      element.members.map(({ type }) => MEMBER_TYPES[type]),
    );
  });
}
