import { randomBytes } from 'node:crypto';
import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { EmbeddedTransport, Log } from '#messaging';
import { scratchDir } from '#testing/processes';
import { pack } from '../src/framing.js';
import { Store } from '../src/embedded/store.js';
import { follow, itKeepsTheContract, join as joinGroup, RECORD_LIMIT, soon, text } from './contract.js';

const newPath = () => join(scratchDir(), 'log.db');

function open(path: string, maxTopicBytes?: number) {
  const transport = new EmbeddedTransport({ path, maxTopicBytes, maxRecordBytes: RECORD_LIMIT });
  const log = new Log(transport);
  onTestFinished(() => log.close());
  return { log, transport };
}

async function storedKeys(transport: EmbeddedTransport) {
  const keys: string[] = [];
  const reader = transport.follow(['plans'], {
    onRecords: async (records) => keys.push(...records.map(({ key }) => key)),
    onFailure() {},
  });
  await reader.caughtUp();
  await reader.stop();
  return keys;
}

afterEach(() => vi.useRealTimers());

describe('the embedded log', () => {
  itKeepsTheContract(() => {
    const path = newPath();
    return () => open(path).log;
  });

  it('goes on writing after a write found the file locked by another process', () => {
    const path = newPath();
    const [store, other] = [new Store(path, 1e6), new Store(path, 1e6)];
    store.query('PRAGMA busy_timeout = 0');
    other.transaction(() => expect(() => store.run('UPDATE members SET seen = ?', 1)).toThrow('locked'));
    store.append('alerts', [{ ...text('a', 'after'), headers: {} }]);
    expect(other.read(['alerts'], 0).map(({ value }) => String(value))).toEqual(['after']);
    for (const each of [store, other]) each.close();
  });

  it('tells an agency’s tombstone from an empty message', async () => {
    const { log, transport } = open(newPath());
    await transport.append(
      'alerts',
      [Buffer.alloc(0), null].map((value) => ({ key: 'a', value, headers: {} })),
    );
    const { reader, messages } = follow(log, 'alerts');
    await reader.caughtUp();
    expect(messages.map(({ headers }) => headers)).toEqual([{}, { tombstone: 'true' }]);
  });

  it('stays bounded however much is written, and keeps the newest', async () => {
    const path = newPath();
    const { log } = open(path, 200_000);
    for (let index = 0; index < 150; index++) {
      await log.append('alerts', [{ key: 'a', value: randomBytes(10_000) }, text('a', String(index))]);
      await log.append('plans', [{ key: 'a', value: randomBytes(index % 10 === 0 ? 50_000 : 10_000) }]);
    }
    const { reader, texts } = follow(log, 'alerts');
    await reader.caughtUp();
    expect(texts().at(-1)).toBe('149');
    expect(statSync(path).size).toBeLessThan(1_000_000);
  });

  it('keeps the message before one whose writer died half way, and later sweeps the leftovers', async () => {
    const { log, transport } = open(newPath());
    const whole = randomBytes(3 * RECORD_LIMIT);
    await transport.append('plans', await pack('a', whole, {}, RECORD_LIMIT));
    const torn = (await pack('a', randomBytes(3 * RECORD_LIMIT), {}, RECORD_LIMIT)).slice(0, 2);
    await transport.append('plans', torn);
    const { reader, messages } = follow(log, 'plans');
    await reader.caughtUp();
    expect(messages.map(({ value }) => value.equals(whole))).toEqual([true]);

    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 3_600_000 });
    await log.append('plans', [{ key: 'b', value: randomBytes(2 * RECORD_LIMIT) }]);
    await expect.poll(() => storedKeys(transport), { timeout: 20_000 }).not.toContain(torn[0].key);
    const keys: string[] = [];
    await log.read(['plans'], ({ key }) => keys.push(key));
    expect(keys).toEqual(['a', 'b']);
  });

  it('marks a message that claims to be gzip and is not', async () => {
    const { log } = open(newPath());
    await log.append('alerts', [{ ...text('a', 'plain'), headers: { 'stopgap-encoding': 'gzip' } }]);
    const { reader, messages } = follow(log, 'alerts');
    await reader.caughtUp();
    expect(messages[0].fault).toMatch(/cannot be unpacked/);
  });

  it('keeps a group reading through a full disk, from before it has joined too', async () => {
    const { log } = open(newPath());
    await log.append('alerts', [text('a', '1')]);
    const diskIsFull = () => {
      throw Object.assign(new Error('database or disk is full'), { code: 'SQLITE_FULL' });
    };
    const writes = vi.spyOn(Store.prototype, 'run').mockImplementation(diskIsFull);
    onTestFinished(() => writes.mockRestore());
    const { texts, failures } = joinGroup(log, () => writes.mockImplementationOnce(diskIsFull));
    await expect.poll(() => writes.mock.calls.length, soon).toBeGreaterThan(1);
    writes.mockReset();
    await expect.poll(() => texts, soon).toEqual(['1']);
    await log.append('alerts', [text('a', '2')]);
    await expect.poll(() => texts, soon).toEqual(['1', '2']);
    expect(failures).toEqual([]);
  });

  it('writes for one network while the writes for another wait, and keeps the order of each', async () => {
    const { log } = open(newPath());
    let letGo;
    const held = new Promise<void>((resolve) => (letGo = resolve));
    const waiting = [log.append('alerts', [text('a', 'a1')], { gate: () => held }), log.append('alerts', [text('a', 'a2')])];
    await log.append('alerts', [text('c', 'c1')]);
    letGo();
    await Promise.all(waiting);
    const { reader, texts } = follow(log, 'alerts');
    await reader.caughtUp();
    expect(texts()).toEqual(['c1', 'a1', 'a2']);
  });

  it('names a file that is not a log', () => {
    const path = newPath();
    writeFileSync(path, 'some other file, long enough to have a header');
    expect(() => new EmbeddedTransport({ path })).toThrow(`${path}: the embedded log cannot be opened`);
  });
});
