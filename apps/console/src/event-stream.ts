import type { ServerResponse } from 'node:http';
import { auditTime, interval, merge, startWith, type Observable } from 'rxjs';
import type { LiveEvents } from './views.js';

/** Often enough for the page to tell a dead connection, and for no proxy to close an idle one. */
const KEEP_ALIVE_MS = 2000;
/** One command causes a burst of events, which go out as one. */
const BURST_MS = 50;

/** Sends each part of `read()` as a server-sent event, now and whenever it differs from what was sent. */
export function streamEvents(response: ServerResponse, changes: Observable<void>, read: () => LiveEvents): void {
  const sent = new Map<string, string>();
  const flush = (): void => {
    // Events are snapshots, so a slow reader can skip some, and nothing piles up here.
    if (response.writableNeedDrain) return;
    let text = '';
    for (const [name, value] of Object.entries(read())) {
      const data = JSON.stringify(value);
      if (sent.get(name) !== data) text += `event: ${name}\ndata: ${data}\n\n`;
      sent.set(name, data);
    }
    response.write(text || ': unchanged\n\n');
  };
  response.writeHead(200, { 'content-type': 'text/event-stream', 'x-accel-buffering': 'no' });
  const ticks = merge(changes.pipe(auditTime(BURST_MS)), interval(KEEP_ALIVE_MS)).pipe(startWith(0));
  const subscription = ticks.subscribe(flush);
  response.on('close', () => subscription.unsubscribe());
}
