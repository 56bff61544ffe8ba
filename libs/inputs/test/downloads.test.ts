import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { inputsStamp, loadNetwork, loadNetworkTimetable, readAsLoaded } from '#inputs';
import { openFeeds } from '#schedule';
import { scratchDir } from '#testing/processes';
import { writeFeed } from '#testing/timetable';
import { filesIn, serve, zipOf } from '#testing/timetable-archives';
import { writeInputs } from '#testing/timetable-network';

const local = writeInputs('rail R every 60: A 0, B 4', {}, { jobs: { A: 3 } });
const FEEDS = {
  old: await zipOf(filesIn(local.gtfs[0])),
  new: await zipOf(filesIn(writeFeed('rail N every 60: A 0, B 4'))),
  broken: await zipOf({ ...filesIn(local.gtfs[0]), 'trips.txt': 'trip_id\n' }),
};
const FAULTS = {
  'answers 503': (response) => response.writeHead(503).end(),
  'drops the connection': (response) => response.destroy(),
  'breaks off': (response) => response.writeHead(200, { 'content-length': 999 }).write('PK', () => response.destroy()),
  'shows a maintenance page': (response) => response.end('\n<!DOCTYPE html><title>Back soon</title>'),
  'sends nothing': (response) => response.end(),
};

/** An agency's server whose feed and faults a test can change, and a network that reads from it. */
async function agency(cacheDir = scratchDir()) {
  const server = { feed: 'old', fault: undefined, answersHead: false, downloads: 0 };
  const base = await serve(({ method, url }, response) => {
    if (server.fault && !(server.answersHead && method === 'HEAD')) return FAULTS[server.fault](response);
    if (method === 'GET') server.downloads++;
    if (url.startsWith('/jobs')) response.writeHead(200, { etag: 'jobs' }).end(readFileSync(local.opportunities));
    else response.writeHead(200, { etag: server.feed }).end(FEEDS[server.feed]);
  });
  const inputs = { ...local, gtfs: [`${base.replace('//', '//me:secret@')}/town.zip?key=secret`] };
  const warnings: string[] = [];
  const options = { cacheDir, onStale: (message: string) => warnings.push(message) };
  const line = async () => (await loadNetworkTimetable(inputs, options)).routes[0].id;
  return { server, base, inputs, options, warnings, line, stamp: () => inputsStamp(inputs, { cacheDir }) };
}

describe('a URL', () => {
  test.each(Object.keys(FAULTS))('whose server %s is read from its last copy, with a warning', async (fault) => {
    const { server, base, inputs, options, warnings } = await agency();
    const load = () => loadNetwork('town', { ...inputs, opportunities: `${base}/jobs.csv` }, options);
    const { fingerprint } = await load();
    expect(warnings).toEqual([]);
    server.fault = fault;
    expect((await load()).fingerprint).toBe(fingerprint);
    expect(warnings).toEqual(
      ['town.zip', 'jobs.csv'].map((name) => expect.stringMatching(`^${base}/${name}: .* copy from 20[-\\d]+ [:\\d]+ UTC`)),
    );
  });

  test('keeps its key out of the warning and the cache', async () => {
    const { server, options, warnings, line } = await agency();
    await line();
    server.fault = 'answers 503';
    await line();
    const entries = readdirSync(options.cacheDir).map((name) => name + readFileSync(join(options.cacheDir, name), 'latin1'));
    expect([...warnings, ...entries].join()).not.toContain('secret');
  });

  test('with no copy, a damaged one or that of another query fails as its download does', async () => {
    const { server, inputs, options, warnings, line } = await agency();
    await line();
    server.fault = 'answers 503';
    await expect(loadNetworkTimetable(inputs)).rejects.toThrow('answered 503');
    await expect(loadNetworkTimetable({ gtfs: [`${inputs.gtfs[0]}&city=2`] }, options)).rejects.toThrow('answered 503');
    for (const path of readdirSync(options.cacheDir).map((name) => join(options.cacheDir, name)))
      if (readFileSync(path).includes(FEEDS.old)) writeFileSync(path, 'damaged');
    await expect(line()).rejects.toThrow('answered 503');
    expect(warnings).toEqual([]);
  });

  test('that gives a faulty feed is refused, and its good copy is kept', async () => {
    const { server, line, warnings } = await agency();
    await line();
    server.feed = 'broken';
    await expect(line()).rejects.toThrow('trips.txt has no column');
    server.fault = 'answers 503';
    expect(await line()).toBe('R');
    expect(warnings).toHaveLength(1);
  });

  test('is opened again as it was loaded, whatever its server has since', async () => {
    const { server, inputs, options } = await agency();
    const timetable = await loadNetworkTimetable(inputs, options);
    server.feed = 'new';
    await loadNetworkTimetable(inputs, options);
    server.fault = 'answers 503';
    const [feed] = await openFeeds(inputs.gtfs, undefined, readAsLoaded(timetable));
    expect(feed.content()).toEqual([FEEDS.old]);
  });
});

describe('the stamp of a URL', () => {
  test('holds while the server is down, and changes when it is back with another feed', async () => {
    const { server, line, stamp } = await agency();
    const first = await stamp();
    await line();
    server.fault = 'drops the connection';
    expect(await stamp()).toBe(first);
    server.fault = undefined;
    expect(await stamp()).toBe(first);
    server.feed = 'new';
    expect(await stamp()).not.toBe(first);
  });

  test('does not take a new feed for loaded when only its headers came', async () => {
    const { server, line, stamp } = await agency();
    await line();
    Object.assign(server, { feed: 'new', fault: 'answers 503', answersHead: true });
    const atStart = await stamp();
    expect(await line()).toBe('R');
    server.fault = undefined;
    expect(await stamp()).not.toBe(atStart);
    expect(await line()).toBe('N');
  });

  test('is that of the feed which then loads, though the server fails in between', async () => {
    const { server, line, stamp } = await agency();
    await line();
    server.feed = 'new';
    await stamp();
    server.fault = 'answers 503';
    expect(await line()).toBe('N');
  });

  test.each([
    ['a cache', scratchDir()],
    ['a cache that cannot be written', local.opportunities],
  ])('with %s needs no download of an unchanged feed', async (_, cacheDir) => {
    const { server, line, stamp } = await agency(cacheDir);
    const first = await stamp();
    await line();
    server.downloads = 0;
    expect([await stamp(), server.downloads]).toEqual([first, 0]);
  });
});
