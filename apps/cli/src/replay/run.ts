import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError, MEGABYTE } from '#files';
import { loadNetworkTimetable } from '#inputs';
import { runUntilStopped, stopRequested } from '#serve';
import { settingsSchema, type AlertSettings, type Settings } from '#settings';
import { System } from '#system';
import { formatLocal, ManualClock, parseTime, type EpochSeconds } from '#time';
import { loadOptionsOf, networkSettingsOf } from '../flag-settings.js';
import type { Flags } from '../flags.js';
import { makeFolder } from '../output.js';
import { printable } from '../printable.js';
import { startProgress } from '../progress.js';
import { loadServices } from '../services.js';
import { graceFor, listCaptures, type Capture } from './captures.js';
import { Player, type Listener } from './player.js';

export interface ReplayFlags extends Flags {
  plans: boolean;
  json?: boolean;
  out?: string;
}

export async function replay(folder: string, flags: ReplayFlags): Promise<void> {
  const progress = startProgress();
  const network = await networkSettingsOf(flags);
  const captures = await listCaptures(folder, network.alerts.maxMegabytes * MEGABYTE);
  const { timeZone } = await loadNetworkTimetable(network.inputs, loadOptionsOf(flags, progress));
  const until = readUntil(flags.until, captures[0].time, timeZone);
  if (flags.out !== undefined) await makeFolder(flags.out);
  const services = await loadServices(flags.plans ? ['detector', 'planner', 'publisher'] : ['detector', 'publisher']);
  const dataDir = await mkdtemp(join(tmpdir(), 'stopgap-replay-'));
  try {
    const settings = offline({ ...network, alerts: replayed(network.alerts, captures) }, dataDir);
    const clock = new ManualClock(captures[0].time);
    const system = new System(services, settings, { clock, inMemory: true, logTo: process.stderr });
    const player = new Player(system, clock, settings.networks[0], printer(flags, timeZone));
    await runUntilStopped(system, stopRequested(), async () => {
      await system.start();
      progress(`Playing ${captures.length} captures from ${formatLocal(captures[0].time, timeZone)} (${timeZone})`);
      await player.play(captures, until);
      progress(`Stopped at ${formatLocal(clock.now(), timeZone)}. Outages still planned or active: ${player.openOutages}`);
    });
  } finally {
    await rm(dataDir, { recursive: true, force: true });
  }
}

function readUntil(text: string | undefined, first: EpochSeconds, zone: string): EpochSeconds | undefined {
  if (text === undefined) return undefined;
  const until = parseTime(text, zone);
  if (until === undefined) throw new InputError(`Cannot read --until "${text}". Write a time such as 2026-12-15T18:00.`);
  if (until < first) throw new InputError(`--until is before the first capture, which is from ${formatLocal(first, zone)}.`);
  return until;
}

/** The captures are the one source. A gap between them is no silence. */
function replayed(alerts: AlertSettings, captures: readonly Capture[]): AlertSettings {
  return {
    ...alerts,
    sources: [],
    emptyFeedGraceSeconds: graceFor(alerts, captures),
    silentAfterSeconds: Number.MAX_SAFE_INTEGER,
  };
}

/** Nobody is there to approve a plan, and the agency's live trip updates and positions are of another day. */
function offline(network: Settings['networks'][number], dataDir: string): Settings {
  return settingsSchema.parse({
    networks: [
      {
        ...network,
        updates: {},
        vehicles: {},
        planning: { ...network.planning, approval: 'automatic' },
        publishing: { ...network.publishing, agencyTripUpdates: [] },
      },
    ],
    dataDir,
    http: { publisher: { port: 0 } },
    service: { logLevel: 'error', watchSeconds: 0 },
  });
}

function printer({ json, out }: ReplayFlags, zone: string): Listener {
  let lastHeading = '';
  return {
    onEvent(event) {
      if (json) return console.log(JSON.stringify({ version: 1, ...event }));
      const heading = `${formatLocal(event.at, zone, 'yyyy-MM-dd HH:mm:ss')}  ${event.file ?? 'by the clock'}`;
      if (heading !== lastHeading) console.log(printable(heading));
      lastHeading = heading;
      console.log(`  ${event.kind.padEnd(17)} ${printable(event.message)}`);
    },
    async onFeed(at, feed, tripUpdates) {
      if (out !== undefined)
        await writeFile(join(out, `${formatLocal(at, 'utc', "yyyyMMdd'T'HHmmss'Z'")}.${feed}.trip-updates.pb`), tripUpdates);
    },
  };
}
