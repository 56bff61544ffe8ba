import { deflateSync, inflateSync } from 'node:zlib';
import fc from 'fast-check';
import protobuf from 'protobufjs/minimal.js';
import { expect, test } from 'vitest';
import { readDemand, readPlaces } from '#places';
import { readOsm, roadsFrom } from '#streets';
import { network } from '#testing/timetable';
import { encodeOsmPbf } from '#town';
import { damagedBytes, damagedText, reshapedJson } from './mutations.js';
import { survives } from './survives.js';

const timetable = await network('rail R at 08:00: A 0, B 4', {}, { parentStations: true, names: { A: 'Old Town' } });
const isCount = (value: number) => Number.isFinite(value) && value >= 0;

async function expectPlaces([bytes, columns]: [Buffer, string[]]) {
  const { places } = await readPlaces('places', bytes, { kind: 'opportunities', columns, stops: timetable.stops });
  expect(
    places.filter(({ lat, lon, opportunities }) => !(Math.abs(lat) <= 90 && Math.abs(lon) <= 180 && isCount(opportunities))),
  ).toEqual([]);
}

const columns = fc.constantFrom<string[]>([], ['jobs'], ['jobs', 'schools']);

test('a damaged table of places gives sound places or is refused', () => {
  const good = [
    'id,lat,lon,jobs,schools\n1,47.01,2.01,30,1\n2,47.02,2.02,5,0\n',
    'WKT;jobs;schools\nPOINT (2.01 47.01);3,5;1\nPOINT (2.02 47);4;0\n',
  ];
  return survives(fc.tuple(fc.oneof(...good.map(damagedText)), columns), expectPlaces);
});

test('damaged GeoJSON gives sound places or is refused', () => {
  const ring = JSON.parse('[[2, 47], [2.01, 47], [2.01, 47.01], [2, 47]]');
  const geometries = [
    { type: 'Point', coordinates: [2, 47] },
    { type: 'MultiPolygon', coordinates: [[ring]] },
    { type: 'GeometryCollection', geometries: [{ type: 'LineString', coordinates: ring.slice(0, 2) }] },
  ];
  const features = geometries.map((geometry) => ({ type: 'Feature', geometry, properties: { jobs: 3, schools: '1' } }));
  const good = { type: 'FeatureCollection', crs: { type: 'name', properties: { name: 'EPSG:4326' } }, features };
  return survives(fc.tuple(fc.oneof(reshapedJson(good), damagedText(JSON.stringify(good, null, 1))), columns), expectPlaces);
});

test('a damaged table of demand gives sound counts or is refused', () =>
  survives(damagedText('stop_id,name,riders\nA,Old Town,120\nB-0,B,30\nB-1,B,45.5\n'), async (bytes) => {
    const demand = await readDemand('demand.csv', bytes, timetable);
    expect([...demand].filter(([stop, riders]) => !timetable.stops[stop] || !isCount(riders))).toEqual([]);
  }));

const nodes = Array.from({ length: 9 }, (_, i) => ({ id: i + 1, lat: 47 + Math.floor(i / 3) / 500, lon: 2 + (i % 3) / 500 }));
const streets = ['1 2 3', '4 5', '5 6', '7 8 9', '1 4 7', '2 5', '5 8', '3 6 9'].map((street) => street.split(' ').map(Number));
const extract = encodeOsmPbf({
  nodes: [...nodes, { id: 10, lat: 47, lon: 2, tags: { amenity: 'school' } }],
  ways: [
    ...streets.map((nodes, i) => ({
      id: i + 1,
      nodes,
      tags: { highway: 'primary', name: `Street ${i}`, oneway: i ? 'no' : 'yes' },
    })),
    { id: 20, nodes: [1, 2, 5, 1], tags: { amenity: 'hospital' } },
  ],
  relations: [
    {
      id: 1,
      tags: { type: 'restriction', restriction: 'no_left_turn' },
      members: [
        { type: 'way', id: 2, role: 'from' },
        { type: 'node', id: 5, role: 'via' },
        { type: 'way', id: 7, role: 'to' },
      ],
    },
  ],
});

/** The unpacked blocks of an extract. Damage to the packed bytes seldom gets past zlib's checksum. */
function blocksOf(file: Buffer): Buffer[] {
  const field = (message: Uint8Array, wanted: number) => {
    const reader = protobuf.Reader.create(message);
    for (let tag = reader.uint32(); tag >>> 3 !== wanted; tag = reader.uint32()) reader.skipType(tag & 7);
    return reader;
  };
  if (file.length === 0) return [];
  const blobAt = 4 + file.readUInt32BE(0);
  const end = blobAt + field(file.subarray(4, blobAt), 3).uint32();
  return [inflateSync(field(file.subarray(blobAt, end), 3).bytes()), ...blocksOf(file.subarray(end))];
}

function fileOf(blocks: Buffer[]): Buffer {
  const parts = blocks.flatMap((block, i) => {
    const blob = protobuf.Writer.create().uint32(0x10).uint32(block.length).uint32(0x1a).bytes(deflateSync(block)).finish();
    const header = protobuf.Writer.create()
      .uint32(0x0a)
      .string(i === 0 ? 'OSMHeader' : 'OSMData')
      .uint32(0x18)
      .uint32(blob.length)
      .finish();
    return [Buffer.from([0, 0, 0, header.length]), header, blob];
  });
  return Buffer.concat(parts);
}

test('a damaged OpenStreetMap extract gives roads that can be driven or is refused', () => {
  const blocks = blocksOf(extract);
  const inside = blocks.map((block, i) => damagedBytes(block).map((damaged) => fileOf(blocks.with(i, damaged))));
  return survives(fc.oneof(damagedBytes(extract), ...inside), async (bytes) => {
    const { amenities, graph } = await readOsm('town.osm.pbf', bytes);
    expect(amenities.filter(({ lat, lon }) => !(Math.abs(lat) <= 90 && Math.abs(lon) <= 180))).toEqual([]);
    if (graph) expect(roadsFrom(graph, 1.3).path(nodes[0], nodes[8]).metres).toSatisfy(isCount);
  });
});
