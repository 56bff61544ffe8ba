import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { Interrupted, type Log, type Message } from '#messaging';

export const RECORD_LIMIT = 20_000;
export const soon = { timeout: 60_000, interval: 25 };
/** These fall in different partitions. */
const NETWORKS = ['a', 'c', 'd', 'f'];

export const text = (key: string, value: string) => ({ key, value: Buffer.from(value) });

export function follow(log: Log, topic: Message['topic']) {
  const messages: Message[] = [];
  const failures: Error[] = [];
  const reader = log.follow([topic], {
    onMessages: async (batch) => void messages.push(...batch),
    onFailure: (error) => failures.push(error),
  });
  return { reader, messages, failures, texts: () => messages.map(({ value }) => value.toString()) };
}

export function join(log: Log, onMessage: (message: Message) => unknown = () => {}) {
  const held = new Set<string>();
  const texts: string[] = [];
  const failures: Error[] = [];
  const member = log.join(
    { name: 'workers', topics: ['alerts', 'commands'], networks: NETWORKS },
    {
      onAssigned: async (networks) => networks.forEach((network) => held.add(network)),
      onRevoked: async (networks) => networks.forEach((network) => held.delete(network)),
      onFailure: (error) => failures.push(error),
      async onMessages(batch) {
        for (const message of batch) {
          await onMessage(message);
          texts.push(message.value.toString());
        }
      },
    },
  );
  return { member, held, texts, failures };
}

/** What every transport promises. `newStore` gives a function that opens one more client of the same empty topics. */
export function itKeepsTheContract(newStore: () => () => Log) {
  it('delivers bytes, keys and headers in order, from before and after a follower starts', async () => {
    const open = newStore();
    const bytes = Buffer.from([0, 255, 128, 10]);
    await open().append('alerts', [{ key: 'a', value: bytes, headers: { source: 'métro' } }, text('a/x', '')]);
    const { reader, messages } = follow(open(), 'alerts');
    await reader.caughtUp();
    expect(messages).toMatchObject([{ topic: 'alerts', key: 'a', value: bytes, headers: { source: 'métro' } }, text('a/x', '')]);

    const writer = open();
    await Promise.all(['1', '2', '3'].map((value) => writer.append('alerts', [text('a', value)])));
    await reader.caughtUp();
    expect(messages.slice(2).map(({ value }) => String(value))).toEqual(['1', '2', '3']);
    expect(await reader.lag()).toBe(0);
  });

  it('skips a numbered snapshot that is stored after a later one, and shows it to a watcher', async () => {
    const log = newStore()();
    const serials = ['5.10', '5.9', '6.1', '5.11'];
    for (const serial of serials) await log.append('plans', [{ ...text('a', serial), headers: { 'stopgap-serial': serial } }]);
    const { reader, texts } = follow(log, 'plans');
    const watched: string[] = [];
    const watcher = log.watch(['plans'], expect.unreachable, (records) =>
      watched.push(...records.map(({ value }) => String(value))),
    );
    await Promise.all([reader.caughtUp(), watcher.caughtUp()]);
    expect([texts(), watched]).toEqual([['5.10', '6.1'], serials]);
  });

  it('catches up on an empty topic', async () => {
    const { reader, messages } = follow(newStore()(), 'plans');
    await reader.caughtUp();
    expect(messages).toEqual([]);
  });

  it('is not caught up, and shows its lag, while a handler is at work', async () => {
    const log = newStore()();
    await log.append('alerts', [text('a', '1'), text('a', '2')]);
    let finish: (() => void) | undefined;
    const reader = log.follow(['alerts'], { onMessages: () => new Promise((resolve) => (finish = resolve)), onFailure() {} });
    await expect.poll(() => finish, soon).toBeDefined();
    expect(await Promise.race([reader.caughtUp(), sleep(200, 'waiting')])).toBe('waiting');
    expect(await reader.lag()).toBe(2);
    finish!();
    await reader.caughtUp();
  });

  it('carries messages over the record limit, whether or not they compress', async () => {
    const log = newStore()();
    const values = [Buffer.alloc(10 * RECORD_LIMIT, 'x'), randomBytes(5 * RECORD_LIMIT), Buffer.from('small')];
    await log.append(
      'alerts',
      values.map((value) => ({ key: 'a', value, headers: { source: 's' } })),
    );
    const { reader, messages } = follow(log, 'alerts');
    await reader.caughtUp();
    expect(messages.map(({ key, value, headers }) => [key, value.toString('hex'), headers])).toEqual(
      values.map((value) => ['a', value.toString('hex'), { source: 's' }]),
    );
  });

  it('ends a compacted topic with the last whole message of each key', async () => {
    const log = newStore()();
    const large = [1, 2, 3].map(() => randomBytes(3 * RECORD_LIMIT));
    for (const value of large) await log.append('trip-updates', [{ key: 'a/rail', value }, text('a/bus', 'bus')]);
    const latest = new Map<string, string>();
    await log.read(['trip-updates'], ({ key, value }) => latest.set(key, value.toString('hex')));
    expect(Object.fromEntries(latest)).toEqual({
      'a/rail': large[2].toString('hex'),
      'a/bus': Buffer.from('bus').toString('hex'),
    });
  });

  it('resumes a group after the last message that it handled', async () => {
    const open = newStore();
    const log = open();
    await log.append('alerts', [text('a', '1')]);
    const first = join(log);
    await first.member.caughtUp();
    await first.member.stop();
    expect([first.texts, [...first.held]]).toEqual([['1'], []]);

    await log.append('alerts', [text('a', '2')]);
    const second = join(open());
    await second.member.caughtUp();
    expect(second.texts).toEqual(['2']);
  });

  it('delivers a message again if its handling was interrupted', async () => {
    const log = newStore()();
    await log.append('alerts', [text('a', '1')]);
    let attempts = 0;
    const { member, texts } = join(log, () => (++attempts === 1 ? Promise.reject(new Interrupted()) : undefined));
    await member.caughtUp();
    expect([attempts, texts]).toEqual([2, ['1']]);
  });

  it('gives each network to one member, with its messages of every topic, and moves them when a member leaves', async () => {
    const open = newStore();
    const log = open();
    const [one, two] = [join(log), join(open())];
    await expect.poll(() => [one.held.size, two.held.size], soon).toEqual([2, 2]);
    expect([...one.held, ...two.held].sort()).toEqual(NETWORKS);

    for (const topic of ['alerts', 'commands'] as const)
      await log.append(
        topic,
        NETWORKS.map((id) => text(`${id}/any`, id)),
      );
    for (const { member, texts, held } of [one, two]) {
      await member.caughtUp();
      expect(texts.splice(0).sort()).toEqual([...held, ...held].sort());
    }

    await two.member.stop();
    await log.append(
      'alerts',
      NETWORKS.map((id) => text(id, id)),
    );
    await expect.poll(() => one.texts.toSorted(), soon).toEqual(NETWORKS);
  });

  it('stops for good, and says why, when a handler fails', async () => {
    const log = newStore()();
    await log.append('alerts', [text('a', '1')]);
    const { member, failures } = join(log, () => Promise.reject(new Error('a bug')));
    await expect(member.caughtUp()).rejects.toThrow(Interrupted);
    expect(failures.map(({ message }) => message)).toEqual(['a bug']);
  });

  it('writes nothing once its signal has fired', async () => {
    const log = newStore()();
    await expect(log.append('plans', [text('a', '1')], { signal: AbortSignal.abort() })).rejects.toThrow(Interrupted);
    const { reader, messages } = follow(log, 'plans');
    await reader.caughtUp();
    expect(messages).toEqual([]);
  });
}
