import { once } from 'node:events';
import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { lastValueFrom } from 'rxjs';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { EmbeddedTransport, Log } from '#messaging';
import { checkpointRecord, decodeEvent, Interrupted, Leases, Notifier, Scheduler, Snapshots, TopicClient } from '#service';
import { freePort, scratchDir } from '#testing/processes';
import { startTestSystem } from '#testing/system';
import { Board, BoardModule, Counter, CounterModule, Loader } from './example-services.js';

const gtfs = join(scratchDir(), 'gtfs.zip');
writeFileSync(gtfs, 'first');
const settingsOf = (...ids: string[]) => ({ networks: ids.map((id) => ({ id, inputs: { gtfs: [gtfs] } })) });
const alert = Buffer.from('alert');
const now = 1_800_000_000;

const withLoader = (loader) => (builder) => builder.overrideProvider(Loader).useValue(loader);

afterEach(() => vi.unstubAllEnvs());

describe('an owner', () => {
  it('resumes after a restart with its checkpoint, and handles nothing twice', async () => {
    const first = await startTestSystem([CounterModule], settingsOf('a'), { now });
    await first.send('alerts', 'a', alert);
    await first.send('alerts', 'a', alert);
    await first.system.stop();

    const second = await startTestSystem([CounterModule], settingsOf('a'), { now, dataDir: first.dataDir });
    await second.send('alerts', 'a', alert);
    expect(second.events('outages').map(({ at }) => at)).toEqual([1, 2, 3]);
  });

  it('shares the networks with another, and takes them all when that one stops', async () => {
    const settings = settingsOf('a', 'b', 'c', 'd');
    const one = await startTestSystem([CounterModule], settings, { now });
    const two = await startTestSystem([CounterModule], settings, { now, dataDir: one.dataDir });
    const held = ({ system }: typeof one) => [...system.get('detector', Counter).counts.keys()];
    await expect.poll(() => [held(one).length, held(two).length], { timeout: 20_000 }).toEqual([2, 2]);

    const [moved] = held(two);
    await two.send('alerts', moved, alert);
    await two.system.stop();
    await expect.poll(() => held(one).length, { timeout: 20_000 }).toBe(4);
    await one.send('alerts', moved, alert);
    expect(one.last('outages')).toMatchObject({ network: moved, at: 2 });
  });

  it('cannot publish a snapshot of a network that it has given up', async () => {
    const { system } = await startTestSystem([CounterModule], settingsOf('a'), { now });
    const value = { version: 1, network: 'b', at: 0, outages: [] };
    await expect(lastValueFrom(system.get('detector', TopicClient).emit('outages', { key: 'b', value }))).rejects.toThrow(
      'not written',
    );
  });

  it('ticks by the injected clock', async () => {
    const { system, setTime } = await startTestSystem([CounterModule], settingsOf('a'), { now });
    await setTime(now + 60);
    expect(system.get('detector', Counter).ticks).toEqual([now + 60]);
  });
});

describe('a message that cannot be handled', () => {
  it.each([
    ['refuse', 'It says refuse'],
    ['crash', 'a bug'],
  ])('goes to the dead letters with its reason, and the next is handled (%s)', async (text, reason) => {
    const { send, events, last } = await startTestSystem([CounterModule], settingsOf('a'), { now });
    await send('alerts', 'a', Buffer.from(text));
    await send('alerts', 'a', alert);
    expect(events('dead-letters')).toMatchObject([
      { service: 'detector', topic: 'alerts', key: 'a', reason, sample: btoa(text) },
    ]);
    expect(events('notifications')).toMatchObject([{ kind: 'message-rejected', network: 'a' }]);
    expect(last('outages')?.at).toBe(1);
  });

  it('is stopped at the edge if it does not fit its schema, and does not hide the snapshot before it', async () => {
    const first = await startTestSystem([CounterModule, BoardModule], settingsOf('a'), { now });
    await first.send('alerts', 'a', alert);
    const outsider = new Log(new EmbeddedTransport({ path: join(first.dataDir, 'log.db') }));
    await outsider.append('outages', [{ key: 'a', value: Buffer.from('{"version":2}') }]);
    await outsider.close();
    await first.system.idle();
    expect(first.last('dead-letters')?.reason).toMatch(/schema of the outages topic. version:/);

    const second = await startTestSystem([BoardModule], settingsOf('a'), { now, dataDir: first.dataDir });
    expect(second.system.get('publisher', Board).heard).toEqual(['a 1 (from before)']);
    expect(second.events('dead-letters')).toHaveLength(1);
  });

  it('is taken for the only network whatever its key, and set aside when there are several', async () => {
    const single = await startTestSystem([CounterModule], settingsOf('a'), { now });
    await single.send('alerts', 'alert-17', alert);
    expect(single.last('outages')).toMatchObject({ network: 'a', at: 1 });

    const several = await startTestSystem([CounterModule], settingsOf('a', 'b'), { now });
    await several.send('alerts', 'alert-17', alert);
    expect(several.last('dead-letters')?.reason).toContain('"alert-17" is not the id of a network');
  });

  it('is not taken for the only network when ingest says that it is about another', async () => {
    const { send, events } = await startTestSystem([CounterModule], settingsOf('a'), { now });
    await send('alerts', 'b', alert, { network: 'b' });
    expect([events('outages').length, events('dead-letters').length]).toEqual([0, 1]);
  });

  it('does not hide the checkpoints of others', async () => {
    const { system, dataDir } = await startTestSystem([CounterModule], settingsOf('a'), { now });
    await lastValueFrom(system.get('detector', TopicClient).emit('checkpoints', checkpointRecord('detector', 'a', 7)));
    const log = new Log(new EmbeddedTransport({ path: join(dataDir, 'log.db') }));
    await log.append('checkpoints', [{ key: 'a/stray', value: Buffer.from('{"version":2}') }]);
    await log.close();
    const restore = await system.get('detector', Snapshots).read(['checkpoints']);
    expect(restore('a').checkpoints).toMatchObject({ service: 'detector', state: 7 });
  });
});

describe('a replica', () => {
  it('is live but answers 503 until it has caught up, and then has the last snapshot alone', async () => {
    const writer = await startTestSystem([CounterModule], settingsOf('a'), { now });
    await writer.send('alerts', 'a', alert);
    await writer.send('alerts', 'a', alert);

    let finishLoading!: () => void;
    const loading = new Promise((resolve) => (finishLoading = resolve));
    const port = await freePort();
    const starting = startTestSystem(
      [BoardModule],
      { ...settingsOf('a'), http: { publisher: { port } } },
      { now, dataDir: writer.dataDir, override: withLoader({ onNetworkAssigned: () => loading }) },
    );
    const get = (path: string) => fetch(`http://127.0.0.1:${port}${path}`);
    await expect.poll(async () => (await get('/livez')).status, { timeout: 20_000 }).toBe(200);
    expect([(await get('/readyz')).status, (await get('/heard')).status]).toEqual([503, 503]);

    finishLoading();
    await starting;
    expect((await get('/readyz')).status).toBe(200);
    expect(await (await get('/heard')).json()).toEqual(['a 2 (from before)']);
  });

  it('says which setting to change when its port is taken', async () => {
    const { system } = await startTestSystem([BoardModule], settingsOf('a'), { now });
    const http = { publisher: { port: Number(new URL(system.urls.publisher!).port) } };
    await expect(startTestSystem([BoardModule], { ...settingsOf('a'), http }, { now })).rejects.toThrow(
      /another program.*http\.publisher/,
    );
  });

  it('loads changed inputs, and tells the operator once about broken ones', async () => {
    const reload = vi.fn().mockRejectedValue(new Error('stops.txt is missing'));
    const { events, system } = await startTestSystem(
      [BoardModule],
      { ...settingsOf('a'), service: { watchSeconds: 0.02 } },
      { now, override: withLoader({ onInputsChanged: reload }) },
    );
    const kinds = () => events('notifications').map(({ kind }) => kind);
    appendFileSync(gtfs, 'broken');
    await vi.waitUntil(() => reload.mock.calls.length >= 2, 20_000);
    expect(kinds()).toEqual(['network-rejected']);
    expect(events('notifications')[0].message).toMatch(/keeps the old ones. stops.txt is missing/);
    expect(await system.metrics.render()).toMatch(/stopgap_inputs_rejected{.*} 1/);

    reload.mockResolvedValue(undefined);
    appendFileSync(gtfs, 'mended');
    await expect.poll(kinds, { timeout: 20_000 }).toEqual(['network-rejected', 'network-reloaded']);
    expect(await system.metrics.render()).toMatch(/stopgap_inputs_rejected{.*} 0/);
  });
});

describe('a process', () => {
  it('never writes an event that has missed its time, and counts one that the log refuses', async () => {
    const { system, events } = await startTestSystem([CounterModule], settingsOf('a'), { now });
    const emit = (signal?) =>
      lastValueFrom(system.get('detector', TopicClient).emit('alerts', { key: 'a', value: alert, signal }));
    const append = vi.spyOn(EmbeddedTransport.prototype, 'append').mockRejectedValue({ code: 'SQLITE_BUSY' });
    onTestFinished(() => append.mockRestore());
    await expect(emit(AbortSignal.timeout(50))).rejects.toThrow(Interrupted);
    append.mockRejectedValue(new Error('not allowed'));
    await expect(emit()).rejects.toThrow('not allowed');
    append.mockRestore();
    await system.idle();
    expect(events('alerts')).toEqual([]);
    expect(await system.metrics.render()).toContain('stopgap_write_failures_total{topic="alerts"} 1');
  });

  it('writes as a replica only for the networks that its group gave it', async () => {
    const one = await startTestSystem([BoardModule], settingsOf('a', 'b'), { now });
    const two = await startTestSystem([BoardModule], settingsOf('a', 'b'), { now, dataDir: one.dataDir });
    const leases = [one, two].map(({ system }) => system.get('publisher', Leases));
    for (const each of leases) each.join({ name: 'writers', onAssigned() {} });
    const held = () => leases.map((each) => ['a', 'b'].filter((id) => each.find(id)).length);
    await expect.poll(held, { timeout: 20_000 }).toEqual([1, 1]);
    for (const [index, { system }] of [one, two].entries())
      system.get('publisher', TopicClient).emitLatest('trip-updates', { key: 'a/feed', value: Buffer.from([index]) });
    await Promise.all([one.system.idle(), two.system.idle()]);
    await one.system.idle();
    expect(one.events('trip-updates')).toEqual([Buffer.from([leases.findIndex((each) => each.find('a'))])]);
  });

  it('serves probes and metrics, and sends heartbeats', async () => {
    const settings = { ...settingsOf('a'), http: { monitoring: { port: 0 } } };
    const { system, send, events } = await startTestSystem([CounterModule, BoardModule], settings, { now });
    await send('alerts', 'a', alert);
    expect(await (await fetch(`${system.urls.monitoring}/readyz`)).json()).toEqual({ detector: 'ready', publisher: 'ready' });
    const metrics = await (await fetch(`${system.urls.monitoring}/metrics`)).text();
    expect(metrics).toContain('stopgap_messages_total{service="detector",topic="alerts",result="handled"} 1');
    expect(metrics).toContain('stopgap_consumer_lag{service="detector"} 0');
    expect(events('health').findLast(({ service }) => service === 'detector')?.status).toBe('ready');
  });

  it('keeps secrets out of its logs and notifications', async () => {
    vi.stubEnv('STOPGAP_OPERATOR_TOKENS', 'ana:first-long-token,bo:second-long-token');
    const { system, logs, last } = await startTestSystem([CounterModule], settingsOf('a'), { now });
    const message = 'second-long-token was refused by https://me:hunter2@alerts.example/feed?key=12345';
    await system
      .get('detector', Notifier)
      .notify({ network: 'a', kind: 'source-silent', severity: 'warning', message, outageIds: ['o1'] });
    await system.idle();
    const clean = '[hidden] was refused by https://[hidden]@alerts.example/feed?[hidden]';
    expect(last('notifications')?.message).toBe(clean);
    expect(logs.at(-1)).toMatchObject({ level: 'warn', service: 'detector', network: 'a', outageIds: ['o1'], msg: clean });
  });

  it('delivers an event again to a group whose member was stopped while handling it', async () => {
    const seen: string[] = [];
    const join = ({ system }, finish) => {
      const onMessages = ([message]) => finish(seen.push(decodeEvent('notifications', message).kind));
      system.get('publisher', Leases).join({ name: 'webhook', topics: ['notifications'], onAssigned() {}, onMessages });
    };
    const first = await startTestSystem([CounterModule, BoardModule], settingsOf('a'), { now });
    await first.send('alerts', 'a', Buffer.from('refuse'));
    const { stopping } = first.system.get('publisher', Scheduler);
    join(first, () => once(stopping, 'abort').then(() => Promise.reject(new Interrupted())));
    await vi.waitUntil(() => seen.length === 1, 20_000);
    await first.system.stop();

    join(await startTestSystem([BoardModule], settingsOf('a'), { now, dataDir: first.dataDir }), () => {});
    await expect.poll(() => seen, { timeout: 20_000 }).toEqual(['message-rejected', 'message-rejected']);
  });
});
