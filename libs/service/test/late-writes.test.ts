import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { lastValueFrom } from 'rxjs';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import type { TopicName } from '#events';
import { EmbeddedTransport } from '#messaging';
import { TopicClient } from '#service';
import { scratchDir } from '#testing/processes';
import { startTestSystem } from '#testing/system';
import { Board, BoardModule, Counter, CounterModule } from './example-services.js';

const gtfs = join(scratchDir(), 'gtfs.zip');
writeFileSync(gtfs, 'first');
const settings = { networks: [{ id: 'a', inputs: { gtfs: [gtfs] } }] };
const alert = Buffer.from('alert');
const now = 1_800_000_000;

afterEach(() => vi.restoreAllMocks());

/** The log as the broker holds it. */
function broker(dataDir: string) {
  const transport = new EmbeddedTransport({ path: join(dataDir, 'log.db') });
  onTestFinished(() => transport.close());
  const stored = async (topic: TopicName) => {
    const records = [];
    const reader = transport.follow([topic], { onRecords: async (some) => records.push(...some), onFailure() {} });
    await reader.caughtUp();
    await reader.stop();
    return records;
  };
  return {
    stored,
    append: transport.append.bind(transport),
    /** Stores the first record again, as when its first attempt was held up on the way. */
    landLate: async (topic: TopicName) => transport.append(topic, (await stored(topic)).slice(0, 1)),
    last: async (topic: TopicName) => JSON.parse((await stored(topic)).at(-1).value),
  };
}

async function afterTwoAlerts() {
  const running = await startTestSystem([CounterModule, BoardModule], settings, { now });
  await running.send('alerts', 'a', alert);
  await running.send('alerts', 'a', alert);
  return { ...running, broker: broker(running.dataDir) };
}

describe('a snapshot that lands after a later one', () => {
  it('reaches no reader, and the owner writes its own again, once', async () => {
    const { system, broker } = await afterTwoAlerts();
    await broker.landLate('outages');
    await system.idle();
    expect(system.get('publisher', Board).heard).toEqual(['a 1', 'a 2', 'a 2']);
    expect((await broker.stored('outages')).map(({ value }) => JSON.parse(value).at)).toEqual([1, 2, 1, 2]);
  });

  it('is not taken up at a restart, and the next owner repairs the topics', async () => {
    const { system, broker, dataDir } = await afterTwoAlerts();
    await system.stop();
    await broker.landLate('outages');
    await broker.landLate('checkpoints');
    const replica = await startTestSystem([BoardModule], settings, { now, dataDir });
    expect(replica.system.get('publisher', Board).heard).toEqual(['a 2 (from before)']);
    const owner = await startTestSystem([CounterModule], settings, { now, dataDir });
    expect(owner.system.get('detector', Counter).counts.get('a')).toBe(2);
    expect([(await broker.last('outages')).at, (await broker.last('checkpoints')).state]).toEqual([2, 2]);
  });

  it('does not outrank the next owner’s, even if that owner’s clock is behind', async () => {
    const { system, broker, dataDir } = await afterTwoAlerts();
    await system.stop();
    const realNow = Date.now;
    vi.spyOn(Date, 'now').mockImplementation(() => realNow() - 3_600_000);
    const next = await startTestSystem([CounterModule, BoardModule], settings, { now, dataDir });
    await next.send('alerts', 'a', alert);
    await broker.landLate('outages');
    await next.system.idle();
    expect(next.system.get('publisher', Board).heard.slice(1)).toEqual(['a 3', 'a 3']);
  });

  it('is skipped among an owner’s polled alerts too', async () => {
    const { system, dataDir } = await startTestSystem([CounterModule], settings, { now });
    const [client, { counts }] = [system.get('detector', TopicClient), system.get('detector', Counter)];
    await lastValueFrom(client.emit('alerts', { key: 'a', value: alert }));
    await lastValueFrom(client.emit('alerts', { key: 'a', value: alert }));
    await broker(dataDir).landLate('alerts');
    await system.idle();
    expect(counts.get('a')).toBe(2);
  });
});

it('a former owner’s last write, which its successor never saw, is written over', async () => {
  const { system, broker, dataDir } = await afterTwoAlerts();
  await system.stop();
  const next = await startTestSystem([CounterModule], settings, { now, dataDir });
  const [{ key, value, headers }] = await broker.stored('outages');
  await broker.append('outages', [
    { key, value, headers: { 'stopgap-serial': headers['stopgap-serial'].replace(/\d+$/, '99') } },
  ]);
  await next.system.idle();
  expect(next.last('outages')?.at).toBe(2);
});

it('a snapshot with no number, as release 0.1.0 writes it, is heard and left alone', async () => {
  const { send, system, broker } = await afterTwoAlerts();
  await send('outages', 'a', { version: 1, network: 'a', at: 7, outages: [] });
  expect(system.get('publisher', Board).heard.at(-1)).toBe('a 7');
  expect((await broker.last('outages')).at).toBe(7);
});
