import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it, vi } from 'vitest';
import { DetectorModule } from '#apps/detector';
import type { Action } from '#events';
import { alert, asJson, asProtobuf, feedOf } from '#testing/alerts';
import { scratchDir } from '#testing/processes';
import { startTestSystem } from '#testing/system';
import { at, writeFeed } from '#testing/timetable';

const gtfs = writeFeed(`
  rail R every 10: A 0, B 4, C 8, D 12, E 16
  bus  1 every 10: X 0, Y 6
`);

async function start({ alerts = {}, feed = gtfs, now = at('08:00'), dataDir = undefined as string | undefined } = {}) {
  const settings = { networks: [{ id: 'town', inputs: { gtfs: [feed] }, alerts }] };
  const running = await startTestSystem([DetectorModule], settings, { now, dataDir });
  const { send, last, events, clock } = running;
  return {
    ...running,
    hear: (entities: object[], source?: string) =>
      send('alerts', 'town', asProtobuf(feedOf(entities, { timestamp: clock.now() })), source ? { source } : {}),
    command: (id: string, action: Action) =>
      send('commands', 'town', { version: 1, id, network: 'town', at: clock.now(), by: 'desk', action }),
    open: () => last('outages')?.outages.map(({ status, title }) => `${status} ${title}`) ?? [],
    kinds: () => events('notifications').map(({ kind }) => kind),
  };
}

const wholeLine = alert(['R'], { headline: 'No trains' });
const busNotice = alert(['1'], { id: 'bus' });

describe('the detector', () => {
  it('opens and closes a planned outage by the clock, and publishes only when something changes', async () => {
    const { hear, setTime, open, events, kinds } = await start({ alerts: { silentAfterSeconds: 86_400 } });
    const periods: [number, number][] = [[at('09:00'), at('10:00')]];
    await hear([alert(['R'], { periods })]);
    expect(open()).toEqual(['planned Line R']);
    await setTime(at('08:30'));
    await hear([alert(['R'], { periods, id: 'renamed' }), busNotice]);
    await setTime(at('09:00'));
    expect(open()).toEqual(['active Line R']);
    await setTime(at('10:00'));
    expect(events('outages').map(({ outages }) => outages.length)).toEqual([1, 1, 0]);
    expect(events('outages')[0].heardAtMs).toBeGreaterThan(0);
    expect(kinds()).toEqual(['alert-received', 'outage-planned', 'outage-opened', 'outage-ended']);
  });

  it('sets aside truncated protobuf, an HTML page and an oversized message, and handles the next good one', async () => {
    const { send, hear, open, events } = await start({ alerts: { maxMegabytes: 0.01 } });
    await send('alerts', 'town', asProtobuf(feedOf([wholeLine])).subarray(0, -3));
    await send('alerts', 'town', Buffer.from('<!DOCTYPE html><html><body>502 Bad Gateway</body></html>'));
    await send('alerts', 'town', asJson(feedOf([alert(['R'], { description: 'x'.repeat(20_000) })])));
    await send('alerts', 'town', gzipSync(Buffer.alloc(1_000_000)));
    expect(open()).toEqual([]);
    await hear([wholeLine]);
    expect(events('dead-letters').map(({ reason }) => reason)).toEqual([
      expect.stringContaining('cut short'),
      expect.stringContaining('HTML'),
      expect.stringContaining('larger than the limit'),
      expect.stringContaining('larger than the limit'),
    ]);
    expect(open()).toEqual(['active Line R']);
  });

  it('tells of an alert by what it closes and by its headline, and not by its id', async () => {
    const { hear, events } = await start();
    await hear([alert(['R/C'], { id: 'lmm:1841', headline: 'Station closed' })]);
    expect(events('notifications')[0].message).toBe('An alert about Line R at C: Station closed');
  });

  it('counts ignored alerts by reason', async () => {
    const { hear, system } = await start();
    await hear([busNotice, alert(['R'], { effect: 'SIGNIFICANT_DELAYS' }), alert(['R'], { effect: 'DETOUR' })]);
    const metrics = await system.metrics.render();
    expect(metrics).toContain('stopgap_alerts_ignored_total{network="town",reason="not-rail"} 1');
    expect(metrics).toContain('stopgap_alerts_ignored_total{network="town",reason="not-an-outage"} 2');
  });

  it('ends an outage on one empty feed once the grace time has passed', async () => {
    const { hear, setTime, open } = await start({ alerts: { emptyFeedGraceSeconds: 20 } });
    await hear([wholeLine]);
    await hear([]);
    await setTime(at('08:00') + 19);
    expect(open()).toEqual(['active Line R']);
    await setTime(at('08:00') + 20);
    expect(open()).toEqual([]);
  });

  it('follows a topic with a key for each alert, and takes a tombstone for a deletion', async () => {
    const { send, open } = await start();
    const tombstone = (key: string) => send('alerts', key, new Uint8Array(), { tombstone: 'true' });
    await send('alerts', 'incident-7', asJson(alert(['R/B'], { id: 'first' })));
    await send('alerts', 'town/second', asProtobuf(feedOf([alert(['R/D'], { id: 'second' })])));
    await send('alerts', 'bus', asProtobuf(feedOf([busNotice], { timestamp: at('08:00') })));
    expect(open().sort()).toEqual(['active Line R at B', 'active Line R at D']);
    await tombstone('incident-7');
    expect(open()).toEqual(['active Line R at D']);
    await tombstone('town/second');
    expect(open()).toEqual([]);
  });

  it('does not take its own rider alerts, passed on by the agency, for a closure', async () => {
    const { hear, open, setTime, last } = await start();
    await hear([wholeLine]);
    const ours = alert(['R'], { id: `agency/stopgap:closed:${last('outages')!.outages[0].id}`, headline: 'Line R: no service' });
    await hear([wholeLine, ours]);
    await hear([ours]);
    await setTime(at('08:01'));
    expect(open()).toEqual([]);
  });

  it('tells the operator once of a closure that fits no line', async () => {
    const { hear, events } = await start();
    for (const id of ['a', 'b']) await hear([alert(['old-id'], { id, headline: 'Closed between Narnia and Oz' })]);
    expect(events('notifications')).toMatchObject([{ kind: 'outage-unclear', message: expect.stringContaining('Narnia') }]);
  });

  it("reads a user's own language, and refuses a file with a meaning that does not exist", async () => {
    const file = join(scratchDir(), 'sv.yaml');
    writeFileSync(file, 'not: inga\ntrain: tåg*\ndelay: [försen*]\n');
    const { hear, open } = await start({ alerts: { languages: { sv: file }, trustText: true } });
    const said = (text: string) =>
      alert(['R'], { effect: 'UNKNOWN_EFFECT', headerText: { translation: [{ text, language: 'sv' }] } });
    await hear([said('Förseningar för tågen')]);
    expect(open()).toEqual([]);
    await hear([said('Inga tåg')]);
    expect(open()).toEqual(['active Line R']);
    writeFileSync(file, 'not: inga\nshut: stängd\n');
    await expect(start({ alerts: { languages: { sv: file } } })).rejects.toThrow('sv.yaml:2: shut');
  });

  it('keeps the outages of each source apart, and reads each by its own profile', async () => {
    const sources = [{ name: 'metro' }, { name: 'works', profile: 'mbta' }];
    const { hear, open, last } = await start({ alerts: { sources } });
    await hear([alert(['R'], { effect: 'DETOUR' })], 'works');
    await hear([busNotice], 'metro');
    expect(open()).toEqual(['active Line R']);
    await hear([wholeLine], 'stranger');
    expect(last('dead-letters')?.reason).toContain('"stranger" is not one of alerts.sources: metro, works');
  });

  it('warns once of a silent source, and takes "unchanged" for a sign of life', async () => {
    const { send, setTime, kinds, system } = await start({ alerts: { sources: [{ name: 'metro' }] } });
    const unchanged = () => send('alerts', 'town', new Uint8Array(), { source: 'metro', unchanged: 'true' });
    await setTime(at('08:04'));
    await unchanged();
    await setTime(at('08:08'));
    expect(kinds()).toEqual([]);
    await setTime(at('08:09'));
    await setTime(at('08:20'));
    expect(await system.metrics.render()).toContain('stopgap_alert_source_silent{network="town",source="metro"} 1');
    await unchanged();
    expect(kinds()).toEqual(['source-silent', 'source-recovered']);
  });

  it('does not take an unchanged error page for a sign of life', async () => {
    const { send, setTime, kinds } = await start({ alerts: { sources: [{ name: 'metro' }] } });
    await send('alerts', 'town', Buffer.from('<html>'));
    await setTime(at('08:04'));
    await send('alerts', 'town', new Uint8Array(), { unchanged: 'true' });
    await setTime(at('08:05'));
    expect(kinds()).toEqual(['message-rejected', 'source-silent']);
  });

  it('misses a producer that is in no setting, after a restart too', async () => {
    const first = await start();
    await first.hear([wholeLine]);
    await first.system.stop();
    const { setTime, kinds } = await start({ dataDir: first.dataDir });
    await setTime(at('09:00'));
    expect(kinds().at(-1)).toBe('source-silent');
  });

  it('reads old alerts to their end, and publishes only what is still closed', async () => {
    const stopped = await start();
    await stopped.system.stop();
    const writer = await startTestSystem(
      [],
      { networks: [{ id: 'town', inputs: { gtfs: [gtfs] } }] },
      { now: 0, dataDir: stopped.dataDir },
    );
    vi.setSystemTime(Date.now() - 3_600_000);
    for (const entities of [[wholeLine], [busNotice], [alert([{ routeId: 'R', stopId: 'B' }], { id: 'B' })]]) {
      await writer.system.publish('alerts', 'town', asProtobuf(feedOf(entities)));
      await writer.system.publish('commands', 'town', {
        version: 1,
        id: 'x',
        network: 'town',
        at: 0,
        by: 'desk',
        action: { type: 'withdraw-plan' },
      });
    }
    vi.useRealTimers();

    const { events, kinds, setTime } = await start({ dataDir: stopped.dataDir });
    expect(events('outages')).toEqual([]);
    for (const time of ['08:00:01', '08:00:02']) await setTime(at(time));
    expect(events('outages')).toMatchObject([{ outages: [{ closedStations: ['B'] }], ended: [] }]);
    expect(kinds()).toEqual(['alert-received', 'outage-opened']);
  });

  it('takes over on the timetable that it loaded as a standby, if the file has broken since', async () => {
    const feed = writeFeed('rail R every 10: A 0, B 4, C 8');
    const owner = await start({ feed });
    const { hear, open, kinds } = await start({ feed, dataDir: owner.dataDir });
    writeFileSync(join(feed, 'stops.txt'), '');
    await expect(start({ feed, dataDir: owner.dataDir })).rejects.toThrow('stops.txt');
    await owner.system.stop();
    await hear([wholeLine]);
    await expect.poll(open, { timeout: 20_000 }).toEqual(['active Line R']);
    expect(kinds()).toContain('network-rejected');
  });

  it('tells the operator why a command is refused', async () => {
    const { command, last, open } = await start();
    await command('c1', { type: 'declare-outage', closure: { routeId: 'R', fromStationId: 'Q' }, period: {} });
    expect(last('notifications')).toMatchObject({
      kind: 'command-refused',
      commandId: 'c1',
      message: expect.stringMatching(/^desk could not declare the outage. Line R has no station "Q"/),
    });
    expect(open()).toEqual([]);
  });

  it('remembers across a restart what operators declared and ended, and which feed was the newest', async () => {
    const first = await start();
    await first.hear([wholeLine]);
    await first.command('c1', { type: 'end-outage', outageId: first.last('outages')!.outages[0].id });
    await first.command('c2', {
      type: 'declare-outage',
      closure: { routeId: 'R', fromStationId: 'B', toStationId: 'C' },
      period: {},
    });
    const before = first.events('outages');
    await first.system.stop();

    const second = await start({ dataDir: first.dataDir, now: at('08:01') });
    await second.send('alerts', 'town', asProtobuf(feedOf([alert(['R/D'])], { timestamp: at('07:00') })));
    await second.hear([wholeLine]);
    expect(second.events('outages')).toEqual(before);
    expect(second.open()).toEqual(['active Line R between B and C']);
  });

  it('finishes publishing what a crashed process had only stored', async () => {
    const first = await start();
    await first.hear([wholeLine]);
    const stored = first.events('checkpoints').find(({ state }) => JSON.stringify(state).includes('outage-opened'))!;
    const { outages } = first.last('outages')!;
    const noticeIds = first.events('notifications').map(({ id }) => id);
    await first.system.stop();

    const bare = await startTestSystem([], { networks: [{ id: 'town', inputs: { gtfs: [gtfs] } }] }, { now: at('08:00') });
    await bare.send('alerts', 'town', asProtobuf(feedOf([busNotice], { timestamp: at('07:59') })));
    await bare.send('checkpoints', 'town/detector', stored);
    await bare.system.stop();

    const second = await start({ dataDir: bare.dataDir, now: at('08:02') });
    expect(second.events('outages').map((event) => event.outages)).toEqual([outages]);
    expect(second.events('notifications').map(({ id }) => id)).toEqual(noticeIds);
  });

  it('keeps the published outages when its checkpoint is lost', async () => {
    const first = await start();
    await first.hear([wholeLine]);
    const event = first.last('outages')!;
    const bare = await startTestSystem([], { networks: [{ id: 'town', inputs: { gtfs: [gtfs] } }] }, { now: at('08:00') });
    await bare.send('outages', 'town', event);
    await bare.system.stop();

    const second = await start({ dataDir: bare.dataDir });
    expect(second.events('outages')).toEqual([event]);
    await second.hear([busNotice]);
    await second.setTime(at('08:01'));
    expect(second.open()).toEqual([]);
  });
});
