import { request, type IncomingHttpHeaders } from 'node:http';
import { onTestFinished, vi } from 'vitest';
import { ConsoleModule } from '#apps/console';
import type { Closure, LiveBusesEvent, Notification, Order, Plan, ProposalsEvent, TrackedOutage } from '#events';
import { loadNetwork } from '#inputs';
import { outageFromClosure } from '#outages';
import { Planner } from '#planning';
import { planningSchema } from '#settings';
import { startTestSystem } from '#testing/system';
import { at, near } from '#testing/timetable';
import { writeInputs, type TownOptions } from '#testing/timetable-network';

export const NOW = at('08:00');
export const OPERATOR = 'operator-token-0123456789';
export const VIEWER = 'viewer-token-0123456789';
export const TOKENS = { STOPGAP_OPERATOR_TOKENS: `Desk 1:${OPERATOR}`, STOPGAP_VIEWER_TOKENS: `wall:${VIEWER}` };
export const SEGMENT = { routeId: 'R', fromStationId: 'B', toStationId: 'C' };

const LINES = `
  rail R every 5:  A 0, B 6, C 9, D 15
  bus  1 every 6:  X 0, Y 6, Z 11
`;

/** A small town, with an outage and the plan that the real planner makes for it. */
export async function makeTown(options: TownOptions = {}) {
  const places = { Z: near('B', 900) };
  const inputs = writeInputs(LINES, places, { jobs: { A: 2000, C: 3000, D: 5000 }, residents: { B: 4000, X: 900 }, ...options });
  const network = await loadNetwork('town', inputs);
  const outageOf = (closure: Closure): TrackedOutage => ({
    ...outageFromClosure(network.timetable, closure, { start: NOW, end: at('11:00') }),
    status: 'active',
    knownSince: NOW,
  });
  const outage = outageOf(SEGMENT);
  const makePlan = async (): Promise<Plan> => {
    const planner = new Planner(network, planningSchema.parse({ method: 'paper', threads: 1, limits: { extraBuses: 4 } }));
    const { plan } = await planner.plan({ outages: [outage], window: { from: NOW, until: at('11:00') }, now: NOW });
    await planner.close();
    return plan;
  };
  return { inputs, outage, outageOf, makePlan };
}

export type Town = Awaited<ReturnType<typeof makeTown>>;

export function order(bus: string, fields: Partial<Order> = {}): Order {
  const words = { operator: 'Town Transit', line: '1', sentence: `Take ${bus} on to B.` };
  return { id: `order-${bus}`, bus, ...words, kind: 'new', sayBy: NOW + 600, measureIds: [], status: 'open', ...fields };
}

export function notification(fields: Partial<Notification> = {}): Notification {
  const { kind = 'outage-opened', message = 'Line R is closed.' } = fields;
  const id = `${kind}-${message}`.replace(/\W/g, '-');
  return {
    version: 1,
    id,
    network: 'town',
    at: NOW,
    service: 'detector',
    kind,
    severity: 'info',
    message,
    outageIds: [],
    ...fields,
  };
}

interface CallOptions {
  token?: string;
  body?: unknown;
  headers?: Record<string, string>;
}

/** Over node:http, because fetch will not send a Host header of the test's choosing. */
function call(url: string, { token, body, headers }: CallOptions = {}) {
  const all = { 'content-type': 'application/json', ...(token && { authorization: `Bearer ${token}` }), ...headers };
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  return new Promise<{ status: number; headers: IncomingHttpHeaders; body: any }>((resolve, reject) => {
    request(url, { method: body === undefined ? 'GET' : 'POST', headers: all, agent: false }, async (response) => {
      const text = Buffer.concat(await response.toArray()).toString();
      const isJson = response.headers['content-type']?.includes('json');
      resolve({ status: response.statusCode!, headers: response.headers, body: isJson ? JSON.parse(text) : text });
    })
      .on('error', reject)
      .end(typeof body === 'string' ? body : JSON.stringify(body));
  });
}

type Settings = Partial<Parameters<typeof startTestSystem>[1]>;

/** The console alone on the embedded log. The test speaks for the other services. */
export async function startConsole(
  town: Town,
  { dataDir, ...settings }: Settings = {},
  environment: Record<string, string> = {},
) {
  for (const [name, value] of Object.entries(environment)) vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
  const input = { networks: [{ id: 'town', name: 'Town', inputs: town.inputs }], ...settings };
  const { system, events, send } = await startTestSystem([ConsoleModule], input, { now: NOW, dataDir });
  const url = system.urls.console!;
  const header = { version: 1, network: 'town', at: NOW } as const;
  return {
    system,
    url,
    /** What has reached the commands topic. */
    commands: () => system.idle().then(() => events('commands')),
    call: (path: string, options?: CallOptions) => call(path.startsWith('/') ? url + path : `${url}/api/v1/${path}`, options),
    command: (body: unknown, options?: CallOptions) => call(`${url}/api/v1/networks/town/commands`, { ...options, body }),
    setOutages: (...outages: TrackedOutage[]) => send('outages', 'town', { ...header, outages }),
    setPlan: (plan: Plan | null) => send('plans', 'town', { ...header, plan }),
    setProposals: (fields: Partial<ProposalsEvent>) =>
      send('proposals', 'town', { ...header, status: 'idle', overrides: {}, held: null, preview: null, ...fields }),
    setOrders: (plan: Plan | null, ...orders: Order[]) => send('orders', 'town', { ...header, planId: plan?.id ?? null, orders }),
    setLiveBuses: (fields: Partial<LiveBusesEvent>) =>
      send('live-buses', 'town', { ...header, trips: [], ordered: [], ...fields }),
    notify: (fields?: Partial<Notification>) => system.publish('notifications', 'town', notification(fields)),
    async reportHealthy(sources = [{ network: 'town', name: 'agency', lastHeardAt: NOW, silent: false }]) {
      for (const service of ['detector', 'planner', 'publisher'] as const) {
        const heartbeat = { version: 1, service, instance: 'a', sentAtMs: Date.now(), status: 'ready' } as const;
        await send('health', `${service}/a`, { ...heartbeat, ...(service === 'detector' && { sources }) });
      }
    },
  };
}
