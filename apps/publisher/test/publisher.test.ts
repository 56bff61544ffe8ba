import { cpSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { feedPaths, Publication } from '#publishing';
import { loadTimetable } from '#schedule';
import { scratchDir } from '#testing/processes';
import { at, FEED, writeFeed } from '#testing/timetable';
import { filesIn, serve, zipOf } from '#testing/timetable-archives';
import { between, closed, decode, newTrip, planOf, readAs, runRef } from '../../../libs/publishing/test/support.js';
import { startPublisher, timestampOf, TRIP_UPDATES } from './support.js';

const TOWN = `
  rail R at 08:00 13:00 one-way: A 0, B 4, C 8
  bus  1 at 08:10 one-way:       X 0, Y 6
`;
const gtfs = [writeFeed(TOWN)];
const timetable = await loadTimetable(gtfs);
const outage = closed(timetable, 'R', between('07:50', '14:00'));
const extension = (stop: string, id: string) =>
  planOf(
    {
      cancelled: [{ ...runRef(timetable, '1-0-0810'), replacedBy: 'longer' }],
      added: [newTrip('longer', '1', `X 08:10, Y 08:16, ${stop} 08:25`)],
    },
    { id },
  );
const [good, bad] = [extension('B', 'good'), extension('nowhere', 'bad')];
const TRAIN = 'CANCELED R-0-0800';
const BUSES = ['CANCELED 1-0-0810', 'NEW 1: X 08:10, Y 08:16, B 08:25'];

async function inOutage(options = {}) {
  const publisher = await startPublisher(gtfs, options);
  await publisher.sendOutages([outage]);
  await publisher.sendPlan(good);
  return publisher;
}

describe('the life of a feed', () => {
  it('is a header alone, then has the trains, then the buses, and is a header alone again, over HTTP and on the topic', async () => {
    const { get, trips, last, sendOutages, sendPlan } = await startPublisher(gtfs);
    const expectFeeds = async (expected: string[]) =>
      expect([await trips(), readAs(last('trip-updates')!)]).toEqual([expected, expected]);
    expect((await get(TRIP_UPDATES)).status).toBe(200);
    await expectFeeds([]);
    await sendOutages([outage]);
    await expectFeeds([TRAIN]);
    expect(decode(last('service-alerts')!)).toHaveLength(1);
    await sendPlan(good);
    await expectFeeds([TRAIN, ...BUSES]);
    await sendOutages([]);
    await sendPlan(null);
    await expectFeeds([]);
    expect(decode(last('service-alerts')!)).toEqual([]);
  });

  it('rolls on by the clock alone', async () => {
    const { trips, setTime } = await inOutage();
    await setTime(at('08:24'));
    expect(await trips()).toEqual(BUSES);
    await setTime(at('09:00'));
    expect(await trips()).toEqual([]);
    await setTime(at('09:01'));
    expect(await trips()).toEqual(['CANCELED R-0-1300']);
  });

  it('keeps a train that never left cancelled after an early end', async () => {
    const { trips, setTime, sendOutages } = await startPublisher(gtfs);
    await sendOutages([outage]);
    await setTime(at('08:03'));
    await sendOutages([], { ended: [{ ...outage, status: 'active', knownSince: at('07:50'), endedAt: at('08:03') }] });
    expect(await trips()).toEqual([TRAIN]);
    await setTime(at('09:30'));
    expect(await trips()).toEqual([]);
  });

  it('starts again while the server of its GTFS is down, and still gives the patched GTFS', async () => {
    vi.stubEnv('STOPGAP_CACHE_DIR', scratchDir());
    onTestFinished(() => void vi.unstubAllEnvs());
    let zip = await zipOf(filesIn(gtfs[0]));
    const url = `${await serve((_, response) => response.writeHead(zip ? 200 : 503).end(zip))}/${FEED}.zip`;
    const first = await startPublisher([url]);
    await first.sendOutages([outage]);
    await first.system.stop();

    zip = undefined;
    const { trips, get, logs } = await startPublisher([url], { dataDir: first.dataDir });
    expect([await trips(), (await get(`/feeds/city/${FEED}/gtfs.zip`)).status]).toEqual([[TRAIN], 200]);
    expect(logs).toContainEqual(expect.objectContaining({ network: 'city', msg: expect.stringContaining('Its copy from') }));
  });

  it('takes up a new GTFS without a restart', async () => {
    const folder = writeFeed(TOWN);
    const { trips, sendOutages } = await startPublisher([folder], { service: { watchSeconds: 1 } });
    await sendOutages([outage]);
    cpSync(writeFeed(TOWN.replace('08:00', '08:05')), folder, { recursive: true });
    await expect.poll(trips, { timeout: 30_000 }).toEqual(['CANCELED R-0-0805']);
  });
});

describe('header timestamps', () => {
  it('move with every change, even within one second, and then follow the clock again', async () => {
    const { events, timestamp, setTime } = await inOutage();
    expect(events('trip-updates').map(timestampOf)).toEqual([0, 1, 2].map((seconds) => at('07:50') + seconds));
    await setTime(at('07:50:07'));
    expect(await timestamp()).toBe(at('07:50:07'));
    await setTime(at('07:50:15'));
    expect(timestampOf(events('trip-updates')[3])).toBe(at('07:50:15'));
  });

  it('do not go back when the clock does, nor across a restart', async () => {
    const first = await inOutage();
    await first.setTime(at('07:55'));
    await first.setTime(at('07:54'));
    const before = await first.timestamp();
    expect(before).toBeGreaterThanOrEqual(at('07:55'));
    await first.system.stop();
    const second = await startPublisher(gtfs, { dataDir: first.dataDir, now: at('07:54') });
    expect(await second.timestamp()).toBeGreaterThan(before);
  });

  it('follow a clock that is set right after it was a day ahead', async () => {
    const { setTime, timestamp, trips } = await inOutage();
    await setTime(at('07:55') + 86_400);
    await timestamp();
    await setTime(at('07:56'));
    await setTime(at('07:57'));
    expect([await timestamp(), await trips()]).toEqual([at('07:57'), [TRAIN, ...BUSES]]);
  });
});

describe('replicas', () => {
  it('start with the plan in force, and serve the same bytes under the same tag', async () => {
    const first = await inOutage();
    const second = await startPublisher(gtfs, { dataDir: first.dataDir, now: at('07:50:20') });
    expect(await second.trips()).toEqual([TRAIN, ...BUSES]);
    expect(
      second
        .events('trip-updates')
        .slice(1)
        .map((feed) => readAs(feed)),
    ).not.toContainEqual([]);
    for (const replica of [first, second]) await replica.setTime(at('08:12:07'));
    const [one, other] = [await first.get(TRIP_UPDATES), await second.get(TRIP_UPDATES)];
    expect(other.body).toEqual(one.body);
    expect(other.headers.etag).toBe(one.headers.etag);
  });
});

describe('the guard', () => {
  it('keeps the last good plan up, lets the trains move on, and tells the operator once', async () => {
    const { trips, timestamp, get, sendPlan, setTime, notices } = await inOutage();
    await sendPlan(bad);
    expect(await trips()).toEqual([TRAIN, ...BUSES]);
    await setTime(at('09:05'));
    expect(await trips()).toEqual(['CANCELED R-0-1300']);
    expect(await timestamp()).toBe(at('09:05'));
    expect(notices()).toEqual([
      'feed-rejected: The latest plan failed validation, so the last good one stays in the feed: trip longer calls at unknown stop nowhere.',
    ]);
    expect(JSON.parse(String((await get('/feeds')).body)).networks[0]).toMatchObject({
      planId: 'good',
      warnings: [expect.any(String)],
    });
  });

  it('finds the last good plan again after a restart', async () => {
    const first = await inOutage();
    await first.sendPlan(bad);
    await first.system.stop();
    expect(await (await startPublisher(gtfs, { dataDir: first.dataDir })).trips()).toEqual([TRAIN, ...BUSES]);
  });

  it('serves the last feed with a moving timestamp while no new one can be made, and 503 if there never was one', async () => {
    const first = await inOutage();
    const fault = vi.spyOn(Publication.prototype, 'edition').mockRejectedValue(new Error('a fault'));
    onTestFinished(() => fault.mockRestore());
    await first.setTime(at('07:52'));
    expect([await first.trips(), await first.timestamp()]).toEqual([[TRAIN, ...BUSES], at('07:52')]);
    expect(timestampOf(first.last('trip-updates')!)).toBe(at('07:52'));
    expect(first.notices()).toEqual([expect.stringMatching(/^feed-rejected: .*last good ones stay up: a fault/)]);

    const second = await startPublisher(gtfs, { dataDir: first.dataDir, now: at('07:53') });
    expect([(await second.get(TRIP_UPDATES)).status, (await second.get('/readyz')).status]).toEqual([503, 503]);
    fault.mockRestore();
    await second.setTime(at('07:54'));
    expect((await second.get('/readyz')).status).toBe(200);
    expect(await second.trips()).toEqual([TRAIN, ...BUSES]);
  });
});

describe('HTTP', () => {
  it('serves every URL of its index, plain and gzipped alike', async () => {
    const { get } = await inOutage();
    const paths = String((await get(feedPaths.index())).body).match(/\/feeds\/[^"]+/g)!;
    expect(paths).toHaveLength(15);
    for (const path of paths) {
      const [plain, packed] = [await get(path), await get(path, { 'accept-encoding': 'gzip' })];
      expect([path, plain.status, plain.headers['content-encoding']]).toEqual([path, 200, undefined]);
      expect(path.endsWith('.zip') ? packed.body : gunzipSync(packed.body)).toEqual(plain.body);
    }
  });

  it('gzips a feed that is a header alone', async () => {
    const { get } = await startPublisher(gtfs);
    expect(timestampOf(gunzipSync((await get(TRIP_UPDATES, { 'accept-encoding': 'gzip' })).body))).toBe(at('07:50'));
  });

  it('gives each profile, and JSON with the names of the specification', async () => {
    const { get, trips } = await inOutage();
    expect(await trips(feedPaths.tripUpdates('city', FEED, 'legacy'))).toContain('ADDED 1: X 08:10, Y 08:16, B 08:25');
    expect(await trips(feedPaths.tripUpdates('city', FEED, 'conservative'))).toEqual([TRAIN]);
    const { header, entity } = JSON.parse(String((await get(feedPaths.tripUpdates('city', FEED, 'standard', 'json'))).body));
    expect(header).toEqual({ gtfs_realtime_version: '2.0', incrementality: 'FULL_DATASET', timestamp: expect.any(Number) });
    expect(entity[0].trip_update.trip).toMatchObject({ trip_id: 'R-0-0800', schedule_relationship: 'CANCELED' });
  });

  it.each([
    ['etag', 'if-none-match'],
    ['last-modified', 'if-modified-since'],
  ])('answers 304 to its %s until the content changes or the refresh period ends', async (validator, condition) => {
    const { get, setTime, sendPlan } = await inOutage();
    const ask = async (held) =>
      (await get(TRIP_UPDATES, { [condition]: held.headers[validator], 'cache-control': 'no-cache' })).status;
    const first = await get(TRIP_UPDATES);
    await setTime(at('07:50:09'));
    expect(await ask(first)).toBe(304);
    await sendPlan(null);
    expect(await ask(first)).toBe(200);
    const second = await get(TRIP_UPDATES);
    await setTime(at('07:50:15'));
    expect(await ask(second)).toBe(200);
  });

  it('says what there is when asked for what there is not', async () => {
    const { get } = await startPublisher(gtfs);
    const refusal = async (path: string) => get(path).then(({ status, body }) => `${status} ${JSON.parse(String(body)).message}`);
    expect(await refusal(feedPaths.tripUpdates('elsewhere', FEED))).toMatch(/^404 .*Use city/);
    expect(await refusal(feedPaths.alerts('city', 'constructor'))).toMatch(/^404 .*Use town/);
    expect(await refusal('/feeds/city/town/newest/trip-updates.pb')).toMatch(/^404 .*standard, legacy, conservative/);
    expect(await refusal(feedPaths.merged('city', FEED))).toMatch(/^404 .*agencyTripUpdates/);
  });

  it('serves a feed whose name needs escaping, with a topic key for each feed', async () => {
    const folder = `${writeFeed(TOWN)} métro #1.v2`;
    cpSync(gtfs[0], folder, { recursive: true });
    const { get, events } = await startPublisher([gtfs[0], folder]);
    expect((await get(feedPaths.tripUpdates('city', 'town métro #1.v2'))).status).toBe(200);
    expect((await get(feedPaths.patchedGtfs('city', 'town métro #1.v2'))).status).toBe(200);
    expect(events('trip-updates')).toHaveLength(2);
  });
});

it('warns once of frequency-based trips', async () => {
  const folder = writeFeed('metro M every 10 by frequency: A 0, B 4');
  const { sendOutages, setTime, notices } = await startPublisher([folder]);
  await sendOutages([closed(await loadTimetable([folder]), 'M', {})]);
  await setTime(at('08:30'));
  expect(notices()).toEqual([expect.stringMatching(/^feed-warning: Frequency-based trips are changed on M/)]);
});

it('times an alert to the feed once for each stage, and reports the age of the feed', async () => {
  const { system, sendOutages, sendPlan, setTime } = await startPublisher(gtfs);
  const heardAtMs = Date.now();
  await sendOutages([outage], { heardAtMs });
  await sendPlan(good, heardAtMs);
  await sendPlan({ ...good, id: 'rolled forward' }, heardAtMs);
  await setTime(at('07:50:04'));
  const metrics = await system.metrics.render();
  expect(metrics).toContain('stopgap_alert_to_feed_seconds_count{network="city",stage="trains"} 1');
  expect(metrics).toContain('stopgap_alert_to_feed_seconds_count{network="city",stage="final"} 1');
  expect(metrics).toContain('stopgap_feed_age_seconds{network="city"} 4');
});
