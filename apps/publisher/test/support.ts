import { request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { PublisherModule } from '#apps/publisher';
import type { Outage, OutagesEvent, Plan } from '#events';
import { feedPaths } from '#publishing';
import { startTestSystem } from '#testing/system';
import { at, FEED } from '#testing/timetable';
import { FeedMessage, readAs } from '../../../libs/publishing/test/support.js';

export const TRIP_UPDATES = feedPaths.tripUpdates('city', FEED);

export const timestampOf = (bytes: Uint8Array) => Number(FeedMessage.decode(bytes).header.timestamp);

interface Options {
  now?: number;
  dataDir?: string;
  publishing?: object;
  service?: object;
}

/** A publisher of the network `city`, on a manual clock. */
export async function startPublisher(gtfs: string[], { now = at('07:50'), dataDir, publishing = {}, ...more }: Options = {}) {
  const settings = { networks: [{ id: 'city', inputs: { gtfs }, publishing }], ...more };
  const running = await startTestSystem([PublisherModule], settings, { now, dataDir });

  /** The bytes as they were sent, where `fetch` would unpack them. */
  const get = (path: string, headers: Record<string, string> = {}, method = 'GET') =>
    new Promise<{ status: number; headers: Record<string, string>; body: Buffer }>((resolve, reject) => {
      const sent = request(running.system.urls.publisher + path, { headers, method }, async (response) =>
        resolve({
          status: response.statusCode!,
          headers: response.headers as Record<string, string>,
          body: await buffer(response),
        }),
      );
      sent.on('error', reject).end();
    });
  const stamp = () => ({ version: 1 as const, network: 'city', at: running.clock.now() });
  return {
    ...running,
    get,
    trips: async (path = TRIP_UPDATES) => readAs((await get(path)).body),
    timestamp: async (path = TRIP_UPDATES) => timestampOf((await get(path)).body),
    notices: () => running.events('notifications').map(({ kind, message }) => `${kind}: ${message}`),
    sendOutages: (outages: Outage[], rest: Partial<OutagesEvent> = {}) => {
      const tracked = outages.map((outage) => ({ ...outage, status: 'active' as const, knownSince: now }));
      return running.send('outages', 'city', { ...stamp(), outages: tracked, ...rest });
    },
    sendPlan: (plan: Plan | null, heardAtMs?: number) => running.send('plans', 'city', { ...stamp(), plan, heardAtMs }),
  };
}
