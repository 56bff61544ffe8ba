import { createRequire } from 'node:module';

interface RequestQueue {
  readonly pending: readonly unknown[];
  scheduleCheckPendingRequests(): void;
}

const { prototype } = createRequire(import.meta.url)('kafkajs/src/network/requestQueue/index.js') as { prototype: RequestQueue };
const schedule = Reflect.get(prototype, 'scheduleCheckPendingRequests');

/**
 * kafkajs 2.2.4 looks at each connection's queue again after a negative delay when the queue is empty, which Node makes
 * 1 ms, for as long as the connection lasts. A request that has to wait sets the timer itself, so an empty queue needs none.
 */
export function stopIdleTimers(): void {
  prototype.scheduleCheckPendingRequests = function (this: RequestQueue): void {
    if (this.pending.length > 0) schedule.call(this);
  };
}
