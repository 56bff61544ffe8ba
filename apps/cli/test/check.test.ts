import { appendFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseClosure } from '#outages';
import { runCli, scratchDir } from '#testing/processes';
import { at, writeFeed } from '#testing/timetable';
import { filesIn, serve, zipOf } from '#testing/timetable-archives';
import { townNetwork } from '#testing/timetable-network';
import { checkReport, describeCheck } from '../src/check-report.js';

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
  const { railLines } = await checkReport(network, at('08:00'));
  const closures = railLines.map(({ close, stations }) =>
    parseClosure(network.timetable, `${close}:${stations[0].id}..${stations[1].id}`),
  );
  expect(closures).toMatchObject([
    { feed: 'east', fromStationId: 'A' },
    { feed: 'west', toStationId: 'D' },
  ]);
});

test('check warns of a calendar that has run out and of a network with no bus', async () => {
  const report = await checkReport(await townNetwork('rail R: A 0, B 4'), at('2028-01-02 08:00'));
  expect(describeCheck(report).slice(-3)).toEqual([
    'Warnings',
    expect.stringContaining('town does not cover today. Give --at a date that it covers (2026-01-01 to 2027-12-31)'),
    expect.stringContaining('No bus route has trips'),
  ]);
});
