import { appendFileSync, cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { moved } from '#geo';
import { inputsStamp, loadNetwork, type Network } from '#inputs';
import { scratchDir } from '#testing/processes';
import { near, ORIGIN, stopOf, writeFeed } from '#testing/timetable';
import { townNetwork, writeInputs } from '#testing/timetable-network';
import { encodeOsmPbf, generateTown, writeTown } from '#town';

const LINES = 'rail R every 60: A 0, B 4 \n bus 1 every 60: X 0, B 6';
const total = ({ places }: Network, field: 'opportunities' | 'residents') => places.reduce((sum, place) => sum + place[field], 0);
const town = await writeTown(generateTown({ scale: 0.3 }), scratchDir());
const mapOnly = { ...writeInputs(LINES), gtfs: town.inputs.gtfs, osm: town.inputs.osm };

function withPlaces(csv: string, opportunitiesColumns = ['jobs']) {
  const opportunities = join(scratchDir(), 'grid.csv');
  writeFileSync(opportunities, csv);
  return { ...writeInputs(LINES), opportunities, opportunitiesColumns };
}

test('with a timetable alone, served stops are the opportunities and roads are straight, and the network says so', async () => {
  const network = await townNetwork(LINES, {}, { parentStations: true });
  expect(network).toMatchObject({ opportunityName: 'stops', hasResidents: false, hasRoadMap: false, demand: undefined });
  expect(total(network, 'opportunities')).toBe(5);
  expect(network.assumptions).toEqual([expect.stringContaining('each stop counts as one'), expect.stringContaining('1.3 times')]);
});

test('jobs, residents and demand each come from their file', async () => {
  const network = await townNetwork(
    LINES,
    { Mill: near('A', 300) },
    { jobs: { Mill: 40 }, residents: { X: 7 }, demand: { B: 90 } },
  );
  expect(network).toMatchObject({ opportunityName: 'jobs', hasResidents: true });
  expect([total(network, 'opportunities'), total(network, 'residents')]).toEqual([40, 7]);
  expect(network.demand).toEqual(new Map([[stopOf(network.timetable, 'B').index, 90]]));
});

test('a population column beside the jobs gives the residents, and a skipped row is announced', async () => {
  const network = await loadNetwork('town', withPlaces('lat,lon,jobs,Population\n47,2,10,300\nnowhere,2,5,5\n'));
  expect([total(network, 'opportunities'), total(network, 'residents')]).toEqual([10, 300]);
  expect(network.assumptions).toContainEqual(expect.stringMatching(/^Skipped in grid.csv: 1 row, .*line 3/));
  expect(network.reports[1]).toMatchObject({
    counts: { places: 1, jobs: 10, residents: 300 },
    skipped: [{ file: 'grid.csv', count: 1 }],
  });
});

test('a column of residents that the user names must be there', async () => {
  const inputs = withPlaces('lat,lon,jobs,heads\n47,2,10,300\n');
  expect((await loadNetwork('town', inputs)).hasResidents).toBe(false);
  expect(total(await loadNetwork('town', { ...inputs, residentsColumn: 'heads' }), 'residents')).toBe(300);
  await expect(loadNetwork('town', { ...inputs, residentsColumn: 'souls' })).rejects.toThrow('souls');
});

test('OpenStreetMap gives the roads, and the opportunities unless a file does', async () => {
  expect(await loadNetwork('town', mapOnly)).toMatchObject({ opportunityName: 'amenities', hasRoadMap: true, assumptions: [] });
  expect(await loadNetwork('town', town.inputs)).toMatchObject({ opportunityName: 'jobs', hasRoadMap: true });
  await expect(loadNetwork('town', { ...mapOnly, amenities: ['spaceport'] })).rejects.toThrow(
    'no amenity of the kinds named (spaceport)',
  );
});

test.each([{ amenities: ['school'] }, { opportunitiesColumns: ['jobs'] }, { residentsColumn: 'people' }])(
  '%o is refused with no file to apply to',
  (setting) => expect(loadNetwork('town', { ...writeInputs(LINES), ...setting })).rejects.toThrow(/but no .* is given/),
);

test('stops that fit their time zone only when swapped are pointed out', async () => {
  const network = await townNetwork(LINES, { A: { lat: 2.35, lon: 48.85 } });
  expect(network.assumptions).toContainEqual(
    expect.stringContaining('town/stops.txt was read as written, but its latitudes and longitudes seem swapped'),
  );
});

test('the fingerprint follows the content of the files and not their place, and the stamp follows any change', async () => {
  const inputs = writeInputs(LINES, {}, { jobs: { A: 1 } });
  const { fingerprint } = await loadNetwork('town', inputs);
  const copy = join(scratchDir(), 'town');
  cpSync(inputs.gtfs[0], copy, { recursive: true });
  expect((await loadNetwork('town', { ...inputs, gtfs: [copy] })).fingerprint).toBe(fingerprint);

  const [stamps, fingerprints] = [new Set([await inputsStamp(inputs), await inputsStamp(inputs)]), new Set([fingerprint])];
  for (const file of [join(inputs.gtfs[0], 'stops.txt'), inputs.opportunities!]) {
    appendFileSync(file, '\n');
    stamps.add(await inputsStamp(inputs));
    fingerprints.add((await loadNetwork('town', inputs)).fingerprint);
  }
  expect([stamps.size, fingerprints.size]).toEqual([3, 3]);
});

test('a named code page applies to every file that is not Unicode', async () => {
  const stops = iconv.encode('stop_id,stop_name,stop_lat,stop_lon\nA,表参道,47,2\nB,渋谷,47,2.02', 'shift_jis');
  const inputs = {
    ...writeInputs('rail R: A 0, B 4', {}, { files: { 'stops.txt': stops }, demand: { A: 1 } }),
    encoding: 'shift_jis',
  };
  for (const encoding of ['shift_jis', 'utf-8']) {
    writeFileSync(inputs.demand!, iconv.encode('station,riders\n渋谷,50', encoding));
    const network = await loadNetwork('town', inputs);
    expect(network.timetable.stops.map((stop) => stop.name)).toEqual(['表参道', '渋谷']);
    expect(network.demand).toEqual(new Map([[1, 50]]));
  }
  await expect(loadNetwork('town', { ...inputs, encoding: 'klingon' })).rejects.toThrow('"klingon" is not a known encoding');
});

test('the size of the bus decides which roads it may use, whatever the cache holds', async () => {
  const [osm, cacheDir] = [join(scratchDir(), 'map.osm.pbf'), scratchDir()];
  const nodes = [[0, 0], [1000, 0], [500, 500]].map(([east, north], i) => ({ id: i + 1, ...moved(ORIGIN, east, north) })); // prettier-ignore
  const ways = [
    { id: 1, nodes: [1, 2], tags: { highway: 'primary', name: 'Low', maxheight: '4' } },
    { id: 2, nodes: [1, 3, 2], tags: { highway: 'primary', name: 'High' } },
  ];
  writeFileSync(osm, encodeOsmPbf({ nodes, ways, relations: [] }));
  const inputs = { ...writeInputs('bus 1: X 0, Y 3'), osm };
  const streetsFor = async (busSize?: object) =>
    (await loadNetwork('town', { ...inputs, busSize }, { cacheDir })).roads.path(nodes[0], nodes[1]).streets;
  expect([await streetsFor(), await streetsFor({ heightMetres: 4.4 })]).toEqual([['Low'], ['High']]);
});

test('a feed with on-demand service alone is passed over, and the network says why', async () => {
  const stopTimes =
    'trip_id,location_id,stop_sequence,start_pickup_drop_off_window\nD-0-0800,zone,1,07:00:00\nD-0-0800,zone,2,07:00:00';
  const flex = writeFeed(
    'bus D feed flex at 08:00: P 0, Q 5',
    {},
    { files: { 'stop_times.txt': stopTimes, 'stops.txt': undefined } },
  );
  const inputs = writeInputs(LINES);
  const network = await loadNetwork('town', { ...inputs, gtfs: [flex, ...inputs.gtfs] });
  expect(network.timetable.feeds.map(({ name }) => name)).toEqual(['town']);
  expect(network.assumptions).toContainEqual(expect.stringMatching(/"flex" has only on-demand service .* passed over/));
  await expect(loadNetwork('town', { ...inputs, gtfs: [flex] })).rejects.toThrow('has only on-demand service');
});
