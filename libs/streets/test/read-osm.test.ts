import { deserialize, serialize } from 'node:v8';
import { deflateSync, inflateSync } from 'node:zlib';
import fc from 'fast-check';
import { PbfReader, PbfWriter } from 'pbf';
import { describe, expect, it } from 'vitest';
import { InputError, MEGABYTE, ReadLog } from '#files';
import { metresBetween } from '#geo';
import { readOsm, roadsFrom } from '#streets';
import { encodeOsmPbf } from '#town';
import { point, streetPlan } from './street-plan.js';

const read = (bytes, options) => readOsm('map.osm.pbf', Buffer.from(bytes), options);
const square = { A: [0, 0], B: [500, 0, 'amenity=cafe'], C: [500, 500], D: [0, 500] };
const plan = streetPlan(square, { AB: '', BC: 'oneway=yes', CDA: '', AC: '' }, [['restriction=no_left_turn', 'AB', 'BC', 'CDA']]);

/** Writes the file again, with each block's content changed, in another field of the blob: 1 is raw and 3 is zlib. */
function repacked(file, field, change = (content) => content) {
  const parts = [];
  for (let offset = 0, block = 0; offset < file.length; block++) {
    const start = offset + 4 + file.readUInt32BE(offset);
    const header = new PbfReader(file.subarray(offset + 4, start)).readFields(
      (tag, fields, pbf) => (fields[tag] = tag === 1 ? pbf.readString() : pbf.readVarint()),
      {},
    );
    offset = start + header[3];
    const packed = new PbfReader(file.subarray(start, offset)).readFields(
      (tag, fields, pbf) => tag === 3 && fields.push(pbf.readBytes()),
      [],
    );
    const [blob, head] = [new PbfWriter(), new PbfWriter()];
    blob.writeBytesField(field, change(inflateSync(packed[0]), block));
    head.writeStringField(1, header[1]);
    head.writeVarintField(3, blob.pos);
    parts.push(Buffer.from([0, 0, 0, head.pos]), head.finish(), blob.finish());
  }
  return Buffer.concat(parts);
}

describe('amenities', () => {
  const corners = [
    [0, 0],
    [200, 0],
    [200, 100],
    [0, 100],
  ].map(([east, north], i) => ({ id: 6e9 + i, ...point(east, north) }));
  const [a, b, c, d] = corners.map(({ id }) => id);
  const map = encodeOsmPbf({
    nodes: [
      { id: -1, ...point(900, 0), tags: { amenity: 'cafe;post_office' } },
      { id: 2, ...point(0, 0), tags: { shop: 'bakery' } },
      ...corners,
    ],
    ways: [
      { id: 1, nodes: [a, b, c, d, a], tags: { amenity: 'school' } },
      { id: 2, nodes: [a, b, c] },
      { id: 3, nodes: [c, d, a] },
      { id: 4, nodes: [97, 98, 99, 97], tags: { amenity: 'parking' } },
    ],
    relations: [
      {
        id: 1,
        tags: { type: 'multipolygon', amenity: 'hospital' },
        members: [2, 3].map((id) => ({ type: 'way', id, role: 'outer' })),
      },
    ],
  });

  it('are nodes, areas and multipolygons, each at its middle; an area outside the extract is left out', async () => {
    const { amenities } = await read(map);
    const expected = [point(900, 0), point(100, 50), point(100, 50)];
    expect(amenities.map((amenity, i) => Math.round(metresBetween(amenity, expected[i])))).toEqual([0, 0, 0]);
  });

  it('can be filtered by category, and a category that matches nothing is reported', async () => {
    const log = new ReadLog();
    const { amenities, graph } = await read(map, { amenities: ['Post office', 'hospital', 'skool'], log });
    expect([amenities.length, graph]).toEqual([2, undefined]);
    expect(log.assumptions).toEqual([
      'map.osm.pbf has no amenity "skool".',
      'map.osm.pbf has no network of roads that a bus may use.',
    ]);
  });
});

it('gives a graph that survives being stored', async () => {
  const { graph } = await read(plan);
  const path = (data) => roadsFrom(data, 1.3).path(point(100, 0), point(100, 500));
  expect(path(deserialize(serialize(graph)))).toEqual(path(graph));
});

it('reads blocks that are not compressed', async () => {
  expect(await read(repacked(plan, 1))).toEqual(await read(plan));
});

it.each([
  ['an empty file', '', /is empty/],
  ['XML', '<?xml version="1.0"?>\n<osm version="0.6">', /XML.*osmium cat/],
  ['bzip2', 'BZh91AY&SY', /bzip2.*osmium cat/],
  ['an error page', '<!doctype html><title>404</title>', /web page/],
  ['a zip', 'PK\x03\x04', /is a zip, not/],
  ['a table', 'lat,lon\n1,2', /is not an OpenStreetMap/],
  ['half a file', plan.subarray(0, plan.length - 9), /cut short/],
  ['a changed byte', plan.map((byte, i) => (i === plan.length - 9 ? ~byte : byte)), /damaged in the block at byte \d+/],
  [
    'a file with no nodes for its ways',
    repacked(plan, 1, (content, block) => (block ? content : Buffer.from('\x2a\x0fLocationsOnWays'))),
    /positions in its ways/,
  ],
  ['another compression', repacked(plan, 6), /LZ4.*osmium cat/],
  [
    'a history file',
    repacked(plan, 1, (content, block) => (block ? content : Buffer.from('\x22\x15HistoricalInformation'))),
    /history/,
  ],
  [
    'a block past the limit of the format',
    repacked(plan, 3, (content, block) => deflateSync(block === 1 ? Buffer.alloc(33 * MEGABYTE) : content)),
    /damaged/,
  ],
])('refuses %s, and names the cause', async (_, bytes, message) => {
  const error = await read(bytes).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(/^map\.osm\.pbf /);
  expect(error.message).toMatch(message);
});

it('refuses a map with more road than the limit', async () => {
  const nodes = Array.from({ length: 2000 }, (_, i) => i);
  const ways = Array.from({ length: 2001 }, (_, id) => ({ id, nodes, tags: { highway: 'primary' } }));
  await expect(read(encodeOsmPbf({ nodes: [], ways }))).rejects.toThrow(/limit of 4,000,000 points.*osmium extract/);
});

it('either routes on a file with bytes changed or refuses it', async () => {
  const raw = repacked(plan, 1);
  const changes = fc.array(fc.tuple(fc.nat(raw.length - 1), fc.nat(255)), { minLength: 1, maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(changes, async (edits) => {
      const bytes = Buffer.from(raw);
      for (const [position, value] of edits) bytes[position] = value;
      const result = await read(bytes).catch((error) => error);
      if (result instanceof Error) expect(result).toBeInstanceOf(InputError);
      else if (result.graph)
        expect(roadsFrom(result.graph, 1.3).path(point(100, 0), point(100, 500)).metres).toBeLessThan(Infinity);
    }),
  );
});
