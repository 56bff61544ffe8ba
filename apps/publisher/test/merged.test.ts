import { gzipSync } from 'node:zlib';
import { expect, it, vi } from 'vitest';
import { feedPaths } from '#publishing';
import { loadTimetable } from '#schedule';
import { at, DATE, FEED, writeFeed } from '#testing/timetable';
import { serve } from '#testing/timetable-archives';
import { closed, decode, foreignFeed } from '../../../libs/publishing/test/support.js';
import { startPublisher } from './support.js';

const gtfs = [writeFeed('rail R at 08:00 one-way: A 0, B 4, C 8\nbus 1 at 08:10 one-way: X 0, Y 6')];
const timetable = await loadTimetable(gtfs);
const late = (id: string, tripId: string) => ({ id, tripUpdate: { trip: { tripId, startDate: DATE }, delay: 120 } });
const theirs = (time: string) => foreignFeed(at(time), [late('train', 'R-0-0800'), late(`bus at ${time}`, '1-0-0810')]);
const POLLING = { timeout: 30_000 };

async function startMerging(more = {}) {
  const agency = { body: theirs('07:50') as Buffer | string, keys: [] as unknown[] };
  const url = await serve((request, response) => {
    agency.keys.push(request.headers['x-api-key']);
    response.end(agency.body);
  });
  const publisher = await startPublisher(gtfs, { publishing: { agencyTripUpdates: [{ url, pollSeconds: 0.05, ...more }] } });
  const merged = async () => decode((await publisher.get(feedPaths.merged('city', FEED))).body).map(({ id }) => id);
  return { ...publisher, agency, merged };
}

it('has the agency’s updates from the first request, fetched with a key from the environment, and lets ours win', async () => {
  vi.stubEnv('AGENCY_KEY', 'open-sesame');
  const { agency, merged, sendOutages, trips } = await startMerging({ headersFromEnv: { 'x-api-key': 'AGENCY_KEY' } });
  expect(await merged()).toEqual(['train', 'bus at 07:50']);
  expect(agency.keys[0]).toBe('open-sesame');
  await sendOutages([closed(timetable, 'R', {})]);
  expect(await merged()).toEqual([expect.stringContaining('R-0-0800'), 'bus at 07:50']);
  expect(await trips()).toEqual(['CANCELED R-0-0800']);
});

it('keeps their delay on a train that passes a closed station, and then their cancellation of it', async () => {
  const { agency, sendOutages, get } = await startMerging();
  const train = async () => decode((await get(feedPaths.merged('city', FEED))).body)[0].tripUpdate;
  await sendOutages([closed(timetable, 'R:B', {}, { passThrough: true })]);
  expect(await train()).toMatchObject({
    delay: 120,
    stopTimeUpdate: [{ stopId: 'B', scheduleRelationship: 'SKIPPED' }, { arrival: { time: at('08:10') } }],
  });
  agency.body = foreignFeed(at('07:50'), [
    { id: 'train', tripUpdate: { trip: { tripId: 'R-0-0800', scheduleRelationship: 'CANCELED' } } },
  ]);
  await expect.poll(train, POLLING).toEqual({ trip: { tripId: 'R-0-0800', scheduleRelationship: 'CANCELED' } });
});

it('keeps their last feed through an error page, drops it when stale, and tells the operator both ways', async () => {
  const { agency, merged, setTime, notices, logs } = await startMerging();
  agency.body = '<html>Bad gateway</html>';
  await expect.poll(() => logs.some(({ failures }) => failures), POLLING).toBe(true);
  expect(await merged()).toHaveLength(2);
  await setTime(at('07:56'));
  expect(await merged()).toEqual([]);
  await expect.poll(notices, POLLING).toEqual([expect.stringMatching(/^source-silent: .*not GTFS-Realtime protobuf/)]);
  agency.body = gzipSync(theirs('07:56'));
  await expect.poll(merged, POLLING).toEqual(['train', 'bus at 07:56']);
  await expect.poll(notices, POLLING).toContainEqual(expect.stringMatching(/^source-recovered/));
});

it('does not go back to an older feed of theirs', async () => {
  const { agency, merged } = await startMerging();
  agency.body = theirs('07:49');
  const polls = agency.keys.length;
  await expect.poll(() => agency.keys.length, POLLING).toBeGreaterThan(polls + 2);
  expect(await merged()).toContain('bus at 07:50');
});

it('does not start with a feed that the network lacks, or without its key', async () => {
  await expect(startMerging({ feed: 'other' })).rejects.toThrow('needs a "feed", out of town');
  await expect(startMerging({ headersFromEnv: { key: 'NO_SUCH_KEY' } })).rejects.toThrow('NO_SUCH_KEY, which is not set');
});
