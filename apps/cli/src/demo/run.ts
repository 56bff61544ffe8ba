import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { OutagesEvent, Plan, ProposalsEvent } from '#events';
import { feedPaths } from '#publishing';
import { forever, runUntilStopped, stopRequested } from '#serve';
import { settingsSchema, type PlanningSettings, type Settings } from '#settings';
import { System } from '#system';
import { HOUR, MINUTE } from '#time';
import { generateTown, writeTown, type SimulatedFleet, type WrittenTown } from '#town';
import { print } from '../output.js';
import { startProgress } from '../progress.js';
import { loadServices } from '../services.js';
import { sendAstray, startBuses } from './buses.js';

export interface DemoOptions {
  readonly extraBuses: number;
  readonly approval: PlanningSettings['approval'];
  readonly outage: boolean;
  readonly strayBus?: boolean;
  readonly exit?: boolean;
  readonly feedPort?: number;
  readonly consolePort?: number;
  readonly scale: number;
  readonly seed: number;
}

const NETWORK = 'demo';
const FEED = 'gtfs';
const OUTAGE_LASTS = 4 * HOUR;

/** The town lies wherever it is now between 07:00 and 08:00, so that the feeds carry real times and it is always rush hour. */
function morningZone(now: Date): string {
  const hoursAhead = ((7 - now.getUTCHours() + 36) % 24) - 12;
  // The Etc zones have their signs reversed.
  return `Etc/GMT${hoursAhead > 0 ? '-' : '+'}${Math.abs(hoursAhead)}`;
}

function portIfFree(port: number): Promise<number> {
  return new Promise((resolve) => {
    const probe = createServer().on('error', () => resolve(0));
    probe.listen(port, '127.0.0.1', () => probe.close(() => resolve(port)));
  });
}

async function settingsFor(town: WrittenTown, dataDir: string, options: DemoOptions): Promise<Settings> {
  const { approval, extraBuses } = options;
  // A short search, since somebody is watching.
  const planning = {
    approval,
    limits: { extraBuses },
    area: { centre: town.centre, radiusKm: town.radiusKm },
    search: { effort: 0.1 },
  };
  return settingsSchema.parse({
    dataDir,
    networks: [{ id: NETWORK, name: town.name, inputs: town.inputs, planning }],
    service: { logLevel: 'error', watchSeconds: 0 },
    http: {
      publisher: { port: options.feedPort ?? (await portIfFree(8080)) },
      console: { port: options.consolePort ?? (await portIfFree(8081)) },
    },
  });
}

/** A GTFS-Realtime feed, as an agency would send it. */
function closingAlert(routeId: string, now: number): Buffer {
  const start = Math.floor(now / MINUTE) * MINUTE;
  const alert = {
    effect: 'NO_SERVICE',
    cause: 'TECHNICAL_PROBLEM',
    activePeriod: [{ start, end: start + OUTAGE_LASTS }],
    informedEntity: [{ routeId }],
    headerText: { translation: [{ language: 'en', text: 'No trains because of a power failure' }] },
  };
  return Buffer.from(
    JSON.stringify({ header: { gtfsRealtimeVersion: '2.0', timestamp: now }, entity: [{ id: 'power-failure', alert }] }),
  );
}

/** Sends the alert, and gives the lines that say what came of it. */
async function closeTheLine(system: System, town: WrittenTown, straying?: SimulatedFleet): Promise<string[]> {
  const heard: { outages?: OutagesEvent; proposals?: ProposalsEvent; plan?: Plan | null } = {};
  system.observe('outages', (event) => (heard.outages = event));
  system.observe('proposals', (event) => (heard.proposals = event));
  system.observe('plans', (event) => (heard.plan = event.plan));
  await system.publish('alerts', NETWORK, closingAlert(town.railRouteId, system.clock.now()));
  await system.idle();

  const { outages, proposals } = heard;
  const plan = proposals?.held ?? heard.plan;
  if (!plan) throw new Error(proposals?.detail ?? 'The alert led to no plan');
  const closed = (outages?.outages ?? []).map(({ title }) => `Closed: ${title}`);
  const notes = [
    ...(proposals?.held ? ['The plan waits for your approval.'] : []),
    ...(straying ? [sendAstray(straying, plan, system.clock.now())] : []),
  ];
  return [...closed, '', ...plan.summary, ...notes.flatMap((note) => ['', note])];
}

async function show(system: System, town: WrittenTown, options: DemoOptions, progress: (step: string) => void): Promise<void> {
  progress('Starting the detector, the planner, the publisher and the console');
  await system.start();
  const fleet = await startBuses(system, NETWORK, town);
  await system.idle();
  if (options.outage) progress('Closing the rail line, and planning the buses');
  const summary = options.outage
    ? await closeTheLine(system, town, options.strayBus ? fleet : undefined)
    : ['Every train is running. Declare an outage in the console.'];
  progress(options.exit ? 'Done' : 'Running until you press Ctrl-C');
  const { publisher, console } = system.urls;
  print([
    '',
    `Trip updates  ${publisher}${feedPaths.tripUpdates(NETWORK, FEED)}`,
    `     as JSON  ${publisher}${feedPaths.tripUpdates(NETWORK, FEED, 'standard', 'json')}`,
    `Rider alerts  ${publisher}${feedPaths.alerts(NETWORK, FEED)}`,
    `Bus orders    ${publisher}${feedPaths.orders(NETWORK)}`,
    `All feeds     ${publisher}${feedPaths.index()}`,
    '',
    ...summary,
    '',
    `Console  ${console}/`,
  ]);
  if (!options.exit) await forever();
}

export async function runDemo(options: DemoOptions): Promise<void> {
  const progress = startProgress();
  const folder = mkdtempSync(join(tmpdir(), 'stopgap-demo-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  const stopping = stopRequested();
  progress('Generating a town');
  const town = await writeTown(
    generateTown({ seed: options.seed, scale: options.scale, timeZone: morningZone(new Date()) }),
    folder,
  );
  const services = await loadServices(['detector', 'planner', 'publisher', 'console']);
  const system = new System(services, await settingsFor(town, folder, options), { inMemory: true, logTo: process.stderr });
  await runUntilStopped(system, stopping, () => show(system, town, options, progress));
}
