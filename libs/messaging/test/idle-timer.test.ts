import RequestQueue from 'kafkajs/src/network/requestQueue/index.js';
import { afterEach, expect, it, vi } from 'vitest';
import { KafkaTransport } from '#messaging';
import { kafkaSchema } from '#settings';

afterEach(() => vi.useRealTimers());

it('a Kafka connection keeps no timer while it is idle, and still sends what a throttle held back', () => {
  new KafkaTransport(kafkaSchema.parse({ brokers: ['127.0.0.1:9092'] }));
  vi.useFakeTimers();
  const queue = new RequestQueue({ logger: { debug() {}, warn() {} } });
  const sent: number[] = [];
  const send = (correlationId: number) =>
    queue.push({ entry: { correlationId, resolve() {} }, expectResponse: true, sendRequest: () => sent.push(correlationId) });

  send(1);
  queue.fulfillRequest({ correlationId: 1 });
  expect(vi.getTimerCount()).toBe(0);

  queue.maybeThrottle(500);
  send(2);
  expect(sent).toEqual([1]);
  vi.advanceTimersByTime(500);
  expect([sent, vi.getTimerCount()]).toEqual([[1, 2], 0]);
});
