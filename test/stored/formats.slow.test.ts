/** Each log here was written by a release, and every later one must open it. Never write one again: add the next. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import Database from 'libsql';
import { describe, expect, it } from 'vitest';
import { DetectorModule } from '#apps/detector';
import { PlannerModule } from '#apps/planner';
import { PublisherModule } from '#apps/publisher';
import { topicNames, type Action } from '#events';
import { decodeEvent, EmbeddedTransport, Log } from '#messaging';
import { feedPaths } from '#publishing';
import { alert, asProtobuf, feedOf } from '#testing/alerts';
import { decodeFeed } from '#testing/deployment';
import { scratchDir } from '#testing/processes';
import { startTestSystem } from '#testing/system';
import { at, FEED, near } from '#testing/timetable';
import { writeInputs } from '#testing/timetable-network';

const RELEASES = ['0.1.0', '0.2.0'];

const inputs = writeInputs(
  `rail R every 5:  A 0, B 6, C 9, D 15
   rail S every 30: E 0, F 5
   bus  1 every 6:  X 0, Y 6, Z 11`,
  { Z: near('B', 900) },
  { jobs: { A: 2000, C: 3000, D: 5000 }, residents: { B: 4000, X: 900 } },
);
const settings = { networks: [{ id: 'town', inputs, planning: { threads: 1, limits: { extraBuses: 4 } } }] };
const now = at('08:00');
const commandOf = (id: string, action: Action) => ({ version: 1 as const, id, network: 'town', at: now, by: 'desk', action });
const fileOf = (release: string) => join(import.meta.dirname, `log-${release}.db.gz`);

/** An alert, a declared closure for the next day, a plan in force and a preview. */
async function writeLog(file: string) {
  const { send, system, dataDir } = await startTestSystem([DetectorModule, PlannerModule, PublisherModule], settings, { now });
  await send('alerts', 'town', asProtobuf(feedOf([alert(['R'], { periods: [[now, at('10:00')]] })], { timestamp: now })));
  const period = { start: at('2026-09-16 08:00'), end: at('2026-09-16 10:00') };
  await send('commands', 'town', commandOf('declare', { type: 'declare-outage', closure: { routeId: 'S' }, period }));
  await send('commands', 'town', commandOf('preview', { type: 'preview-plan', overrides: { extraBuses: 2 } }));
  await system.stop();
  const database = new Database(join(dataDir, 'log.db'));
  database.exec("DELETE FROM records WHERE topic = 'health'; VACUUM; PRAGMA wal_checkpoint(TRUNCATE)");
  database.close();
  writeFileSync(file, gzipSync(readFileSync(join(dataDir, 'log.db')), { level: 9 }));
}

/** A copy of the release's log, and all its events by topic. */
async function restore(release: string) {
  if (process.env.WRITE_LOG === release && !existsSync(fileOf(release))) await writeLog(fileOf(release));
  const dataDir = scratchDir();
  writeFileSync(join(dataDir, 'log.db'), gunzipSync(readFileSync(fileOf(release))));
  const stored = Object.fromEntries(topicNames.map((topic) => [topic, []]));
  const log = new Log(new EmbeddedTransport({ path: join(dataDir, 'log.db') }));
  await log.read(topicNames, (message) => stored[message.topic].push(decodeEvent(message.topic, message)));
  await log.close();
  return { dataDir, stored };
}

describe.each(RELEASES)('the log of release %s', (release) => {
  it('gives a publisher the trips that were served', async () => {
    const { dataDir, stored } = await restore(release);
    const { system } = await startTestSystem([PublisherModule], settings, { now, dataDir });
    const response = await fetch(system.urls.publisher + feedPaths.tripUpdates('town', FEED));
    const { entities } = decodeFeed(new Uint8Array(await response.arrayBuffer()));
    expect(entities.map(({ tripUpdate }) => tripUpdate?.trip.scheduleRelationship)).toContain('NEW');
    expect(entities).toMatchObject(decodeFeed(stored['trip-updates'].at(-1)).entities);
  });

  it('gives a board for the plan in force, on which an accepted order is stood down with the plan', async () => {
    const { dataDir, stored } = await restore(release);
    const { plan } = stored.plans.at(-1);
    const { send, last, events } = await startTestSystem([PlannerModule], settings, { now, dataDir });
    const { orders } = events('orders').find(({ planId }) => planId === plan.id)!;
    const changed = plan.buses.blocks.filter(({ duties }) => duties.some(({ kind }) => kind !== 'scheduled'));
    expect(changed).not.toEqual([]);
    expect(orders.map(({ bus }) => bus).sort()).toEqual(changed.map(({ id }) => id).sort());
    for (const order of orders)
      expect(order).toMatchObject({ kind: 'new', sentence: expect.stringMatching(/ at \d\d:\d\d|your \d\d:\d\d/) });

    const { id: orderId, bus } = last('orders')!.orders.at(-1)!;
    await send('commands', 'town', commandOf('yes', { type: 'answer-order', orderId, answer: 'accepted' }));
    await send('commands', 'town', commandOf('withdraw', { type: 'withdraw-plan' }));
    expect(last('orders')?.orders).toMatchObject([{ bus, kind: 'stand-down', status: 'open' }]);
  });

  it('lets the detector and the planner carry on with what alerts and operators had said', async () => {
    const { dataDir, stored } = await restore(release);
    const { send, last, events } = await startTestSystem([DetectorModule, PlannerModule], settings, { now, dataDir });
    const [byAlert, declared] = ['alert', 'operator'].map((source) =>
      stored.outages.at(-1).outages.find((outage) => outage.source === source),
    );
    await send('commands', 'town', commandOf('withdraw', { type: 'withdraw-plan' }));
    expect(events('plans').slice(-2)).toContainEqual(expect.objectContaining({ plan: null }));
    expect(last('proposals')).toMatchObject({ status: 'paused', preview: { overrides: { extraBuses: 2 } } });

    await send('commands', 'town', commandOf('end', { type: 'end-outage', outageId: byAlert.id }));
    expect(last('outages')?.outages).toEqual([declared]);
    expect([...events('dead-letters'), ...events('notifications').filter(({ severity }) => severity === 'error')]).toEqual([]);
  });
});
