import { appendFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { moved } from '#geo';
import { loadNetwork } from '#inputs';
import { parseClosure } from '#outages';
import { networkSchema } from '#settings';
import { runCli, scratchDir } from '#testing/processes';
import { at, near, writeFeed } from '#testing/timetable';
import { filesIn, serve, zipOf } from '#testing/timetable-archives';
import { townNetwork, writeInputs } from '#testing/timetable-network';
import { encodeOsmPbf } from '#town';
import { checkReport } from '../src/check-report.js';
import { describeCheck } from '../src/check-text.js';

const settings = networkSchema.parse({ id: 'town', inputs: { gtfs: ['unused'] } });
const LINES = 'rail R every 60: A 0, B 4, C 8 \n bus 1 every 60: X 0, B 6';

test('check lists the stations, what was loaded, each skipped row and each assumption', async () => {
  const feed = writeFeed(LINES, {}, { names: { A: 'Old \x1b[2JTown' }, parentStations: true });
  appendFileSync(join(feed, 'stops.txt'), 'Q,Quay,north,2,0,\n');
  const { code, stdout } = await runCli(['check', '--gtfs', feed]);
  expect(code).toBe(0);
  expect(stdout).toContain('  --close R   (3 stations)\n      A  Old  [2JTown\n      B\n      C\n');
  expect(stdout).toContain('--close R:B..C');
  expect(stdout).toContain('stops 10, routes 2, trips 76, stop times 190');
  expect(stdout).toContain('Skipped\n  town/stops.txt: 1 row, no usable position (line 12 "Q")\n\nAssumed\n');
  expect(stdout).toContain('each stop counts as one opportunity');
});

test('check reads a settings file, prints JSON, and fills the cache unless told not to', async () => {
  const [config, cache] = [join(scratchDir(), 'stopgap.json'), scratchDir()];
  writeFileSync(config, JSON.stringify({ networks: [{ id: 'home', inputs: { gtfs: [writeFeed(LINES)] } }] }));
  const check = (...flags: string[]) =>
    runCli(['check', '--config', config, '--json', ...flags], { env: { STOPGAP_CACHE_DIR: cache } });
  expect(JSON.parse((await check('--no-cache')).stdout)).toMatchObject({
    version: 1,
    network: 'home',
    railLines: [{ close: 'R' }],
  });
  expect(readdirSync(cache)).toEqual([]);
  const [first, second] = [await check(), await check()];
  expect(second.stderr).toContain('from the cache');
  expect(second.stdout).toBe(first.stdout);
});

test('check warns of a URL that is down, and reads its copy', async () => {
  let zip = await zipOf(filesIn(writeFeed(LINES)));
  const url = `${await serve((_, response) => response.writeHead(zip ? 200 : 503).end(zip))}/town.zip`;
  const env = { STOPGAP_CACHE_DIR: scratchDir() };
  const check = () => runCli(['check', '--gtfs', `${url}?key=secret`], { env });
  const { stdout } = await check();
  zip = undefined;
  expect(await check()).toMatchObject({
    code: 0,
    stdout,
    stderr: expect.stringContaining(`Warning: ${url}: the server answered 503 Service Unavailable. Its copy from`),
  });
});

test('a file that cannot be used ends check with its message alone', async () => {
  const result = await runCli(['check', '--gtfs', 'missing.zip']);
  expect(result).toEqual({ code: 1, stdout: '', stderr: 'missing.zip: there is no such file or folder.\n' });
});

test('lines of one id in two feeds are listed so that --close tells them apart', async () => {
  const network = await townNetwork('rail R feed east: A 0, B 4 \n tram R feed west: C 0, D 4');
  const { railLines } = await checkReport(network, settings, at('08:00'));
  const closures = railLines.map(({ close, stations }) =>
    parseClosure(network.timetable, `${close}:${stations[0].id}..${stations[1].id}`),
  );
  expect(closures).toMatchObject([
    { feed: 'east', fromStationId: 'A' },
    { feed: 'west', toStationId: 'D' },
  ]);
});

test('check warns of a calendar that has run out and of a network with no bus', async () => {
  const report = await checkReport(await townNetwork('rail R: A 0, B 4'), settings, at('2028-01-02 08:00'));
  expect(describeCheck(report).slice(0, 3)).toEqual([
    'Warnings',
    expect.stringContaining('town does not cover today. Give --at a date that it covers (2026-01-01 to 2027-12-31)'),
    expect.stringContaining('No bus route has trips'),
  ]);
});

test('check lists each branch apart, outwards from its junction', async () => {
  const lines = 'rail R: A 0, B 4, C 8, D 12, E 16 \n rail R one-way: M 0, N 4, B 8, A 12 \n rail R one-way: C 0, S 4, E 8';
  const network = await townNetwork(lines, { N: near('B', 2000), M: near('B', 4000), S: near('D', 2000, 'south') });
  const text = describeCheck(await checkReport(network, settings, at('08:00'))).map((line) => line.trim());
  expect(text.slice(text.indexOf('A')).join(' ')).toBe('A B C D E Branch from B: N M Another way from C to E: S');
});

test.each([
  [{ lat: 47, lon: 2 }, 1, 'Give a wider extract.'],
  [{ lat: 40, lon: 9 }, 0, 'Is it of another place?'],
])('check says how many bus stops a map around %o covers', async (centre, covered, advice) => {
  const osm = join(scratchDir(), 'map.osm.pbf');
  const nodes = [0, 500].map((east, i) => ({ id: i + 1, ...moved(centre, east, 0), tags: { amenity: 'school' } }));
  writeFileSync(osm, encodeOsmPbf({ nodes, ways: [{ id: 1, nodes: [1, 2], tags: { highway: 'primary' } }], relations: [] }));
  const network = await loadNetwork('town', { ...writeInputs('rail R: A 0, B 4 \n bus 1: A 0, X 6, Y 12'), osm });
  const { warnings, mapCoverage, opportunities } = await checkReport(network, settings, at('08:00'));
  expect(mapCoverage).toEqual({ covered, total: 3 });
  expect(warnings).toEqual([expect.stringMatching(new RegExp(`^The map covers ${covered} of 3 bus stops.*${advice}`))]);
  expect(opportunities.name).toBe(covered > 0 ? 'amenities' : 'stops');
  expect(network.assumptions.join().includes('map.osm.pbf covers none of the 3 bus stops')).toBe(covered === 0);
});

test('check warns where riders and drivers will not be addressed in the language of the feed', async () => {
  const feed = writeFeed('rail R: A 0, B 4 \n bus 1: A 0, X 6', {}, { language: 'pl' });
  const text = (await runCli(['check', '--gtfs', feed])).stdout.replace(/\s+/g, ' ');
  expect(text).toContain('is in Polish, for which Stopgap has no wording, so its rider alerts are in English');
  expect(text).toContain('get their orders in English, because Stopgap has no wording for orders in Polish.');
});

test('check shows the riders on each line, and how well the estimate gives the counts back', async () => {
  const riders = join(scratchDir(), 'entries.csv');
  writeFileSync(riders, 'station,weekday_entries\nA,3000\nC,1000\n');
  const feed = writeFeed('rail R every 10: A 0, B 4, C 8 \n bus 1 every 30: X 0, Y 6, Z 12', { Z: near('B', 200) });
  const { stdout } = await runCli(['check', '--gtfs', feed, '--riders', riders]);
  expect(stdout).toContain(
    'Riders are estimated from the room that the timetable offers, and fitted to the counts of entries.csv.',
  );
  expect(stdout).toMatch(/Of 4,000 riders counted, the estimate has (3,9|4,0)\d\d\. It is within 10% for 2 of 2 counts/);
  expect(stdout).toMatch(/boardings {2}trips {2}line\n +[\d,]+ +228 {2}rail R\n +[\d,]+ +76 {2}bus 1\n/);
});
