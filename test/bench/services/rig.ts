import { randomBytes } from 'node:crypto';
import { mkdtempSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { ServiceName } from '#events';
import { loadNetworkTimetable } from '#inputs';
import { feedPaths } from '#publishing';
import { settingsSchema, type Settings } from '#settings';
import { System } from '#system';
import { generateTown, writeTown, type Town } from '#town';
import { freePort } from '../../support/ports.js';
import { Agency } from './alerts.js';
import { start, until } from './processes.js';

export const NETWORK = 'town';
export const SERVICES: readonly ServiceName[] = ['detector', 'planner', 'publisher', 'console'];
export const TRIP_UPDATES = feedPaths.tripUpdates(NETWORK, 'gtfs');
/** A Monday's rush hour in the town. */
export const START = '2026-03-02T07:00:00+01:00';

const CLI = resolve(import.meta.dirname, '../../../apps/cli/src/main.js');

export interface Bench {
  /** Removed when the benchmark ends. */
  readonly folder: string;
  /** Without one, the embedded log is measured. */
  readonly broker?: string;
  readonly seconds: number;
  readonly days: number;
}

export interface Rig {
  readonly settings: Settings;
  readonly agency: Agency;
}

/** A generated town, and settings with a log of their own. */
export async function prepare({ folder, broker }: Bench, scale: number, alter = (town: Town): Town => town): Promise<Rig> {
  const dataDir = mkdtempSync(join(folder, 'run-'));
  const town = await writeTown(alter(generateTown({ scale })), dataDir);
  const { routes } = await loadNetworkTimetable(town.inputs);
  const settings = settingsSchema.parse({
    dataDir,
    networks: [{ id: NETWORK, inputs: town.inputs, planning: { limits: { extraBuses: 5 } } }],
    kafka: broker && { brokers: [broker], prefix: `bench-${randomBytes(4).toString('hex')}.` },
    http: { publisher: { port: await freePort() }, console: { port: 0 } },
    clock: { start: START, anchor: new Date().toISOString() },
  });
  const busRouteIds = routes.filter(({ mode }) => mode === 'bus').map(({ id }) => id);
  return { settings, agency: new Agency(town, busRouteIds) };
}

export interface Running {
  /** No service runs in it: it writes and reads the topics as an outsider would. */
  readonly outsider: System;
  readonly publisherUrl: string;
  /** The value of the first series of a service's process that starts with this text, or 0. */
  metric(service: ServiceName, series: string): Promise<number>;
}

/** Runs `stopgap serve` during `work`: one process on the embedded log, and one for each service on Kafka. */
export async function whileServing<Result>({ settings }: Rig, work: (running: Running) => Promise<Result>): Promise<Result> {
  const file = join(settings.dataDir, 'stopgap.json');
  writeFileSync(file, JSON.stringify(settings));
  const groups = settings.kafka ? SERVICES.map((name) => [name]) : [SERVICES];
  const ports = await Promise.all(groups.map(freePort));
  // A process that stalls for seconds may close a kept connection just as it is used again.
  const ask = (port: number, path: string): Promise<Response> =>
    fetch(`http://127.0.0.1:${port}${path}`, { headers: { connection: 'close' }, signal: AbortSignal.timeout(60_000) });
  const metric = async (service: ServiceName, series: string): Promise<number> => {
    const text = await (await ask(ports[groups.findIndex((names) => names.includes(service))], '/metrics')).text();
    const line = text.split('\n').find((each) => each.startsWith(series));
    return Number(line?.split(' ').at(-1) ?? 0);
  };

  const outsider = await new System([], settings, { logTo: process.stderr }).start();
  const children = groups.map((names, index) =>
    start(process.execPath, [CLI, 'serve', ...names, '--config', file], { STOPGAP_HTTP__MONITORING__PORT: `${ports[index]}` }),
  );
  try {
    await Promise.all(children.map((child) => child.waitFor(/"Ready"/, 300)));
    for (const port of ports) await until('the services', 300, async () => (await ask(port, '/readyz')).ok);
    return await work({ outsider, metric, publisherUrl: `http://127.0.0.1:${settings.http.publisher.port}` });
  } finally {
    await Promise.all([outsider.stop(), ...children.map((child) => child.stop())]);
  }
}

/** The embedded log on disk, its write-ahead file included. */
export function logBytes({ dataDir }: Settings): number {
  const files = readdirSync(dataDir).filter((name) => name.startsWith('log.db'));
  return files.reduce((sum, name) => sum + statSync(join(dataDir, name)).size, 0);
}
