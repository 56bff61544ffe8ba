import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import bindings from 'gtfs-realtime-bindings';
import { onTestFinished, vi } from 'vitest';
import { topicNames, type Action, type EventOf, type ServiceName, type TopicName } from '#events';
import { decodeEvent, EmbeddedTransport, KafkaTransport, Log, type Message } from '#messaging';
import { feedPaths } from '#publishing';
import { kafkaSchema } from '#settings';
import { generateTown, writeTown, type WrittenTown } from '#town';
import { alert, asProtobuf, feedOf } from './alerts.js';
import { kafkaSettings, type Broker } from './kafka.js';
import { afterEachFile } from './clean-up.js';
import { freePort, scratchDir, startCli, type TestProcess } from './processes.js';

const START = '2026-09-15T08:00:00+02:00';
const NOW = Date.parse(START) / 1000;
const PATIENCE_MS = 180_000;

export interface Feed {
  timestamp: number;
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  entities: any[];
}

export function decodeFeed(bytes: Uint8Array): Feed {
  const { FeedMessage } = bindings.transit_realtime;
  const { header, entity = [] } = FeedMessage.toObject(FeedMessage.decode(bytes), { enums: String, longs: Number });
  return { timestamp: header.timestamp, entities: entity };
}

let smallTown: Promise<WrittenTown> | undefined;
afterEachFile.push(() => (smallTown = undefined));

export interface DeploymentOptions {
  /** Without one, the processes share an embedded log. */
  broker?: Broker;
  networks?: string[];
  /** Alerts reach the topic through `ingest`, from a file. */
  usesIngest?: boolean;
}

/**
 * `stopgap serve` as separate processes, on a small town. The clock stands still at 08:00, so that plans do not depend on how long
 * a run takes. A publisher alone has a running clock, since its header timestamps follow it; that one starts at 07:00, so that no
 * trip of the outage leaves its feed during a run.
 */
export class Deployment {
  private readonly processes = new Map<string, TestProcess>();
  private readonly heard = new Map<TopicName, { key: string; event: unknown }[]>(topicNames.map((topic) => [topic, []]));
  private readonly runningClock = { start: '2026-09-15T07:00:00+02:00', speed: 1, anchor: new Date().toISOString() };
  private alertsSent = 0;

  private constructor(
    readonly town: WrittenTown,
    readonly publisherUrl: string,
    private readonly folder: string,
    private readonly log: Log,
    private readonly usesIngest: boolean,
  ) {
    log.follow(['outages', 'plans', 'orders', 'notifications', 'trip-updates', 'dead-letters'], {
      onMessages: async (messages) =>
        messages.forEach((each) => this.heard.get(each.topic)!.push({ key: each.key, event: decodeEvent(each.topic, each) })),
      onFailure: (error) => console.error(error),
    });
    onTestFinished(async () => {
      await Promise.all([...this.processes.keys()].map((name) => this.kill(name)));
      await log.close();
    });
  }

  static async create({ broker, networks = ['a'], usesIngest = false }: DeploymentOptions = {}) {
    const town = await (smallTown ??= writeTown(generateTown({ scale: 0.3 }), scratchDir()));
    const [folder, port, kafka] = [scratchDir(), await freePort(), broker && kafkaSettings(broker)];
    const networkOf = (id: string) => ({
      id,
      inputs: town.inputs,
      alerts: { emptyFeedGraceSeconds: 0, sources: usesIngest ? [{ name: 'agency', file: `${id}.pb`, pollSeconds: 0.3 }] : [] },
      planning: { threads: 1, limits: { extraBuses: 4 }, search: { effort: 0.02 } },
      publishing: { holdStoppedTrains: false, horizonMinutes: 600 },
    });
    const http = { publisher: { port }, console: { port: 0 } };
    const settings = { networks: networks.map(networkOf), dataDir: '.', kafka, http, clock: { start: START, speed: 0 } };
    writeFileSync(join(folder, 'stopgap.json'), JSON.stringify(settings));
    for (const id of networks) writeFileSync(join(folder, `${id}.pb`), asProtobuf(feedOf([], { timestamp: NOW - 3600 })));
    const transport = kafka
      ? new KafkaTransport(kafkaSchema.parse(kafka))
      : new EmbeddedTransport({ path: join(folder, 'log.db') });
    return new Deployment(town, `http://127.0.0.1:${port}`, folder, new Log(transport), usesIngest);
  }

  start(name: string, services = [name as ServiceName]): TestProcess {
    const env = name === 'publisher' ? { STOPGAP_CLOCK: JSON.stringify(this.runningClock) } : undefined;
    const child = startCli(['serve', ...services, '--config', join(this.folder, 'stopgap.json')], { env });
    this.processes.set(name, child);
    return child;
  }

  /** The records of a topic as they are stored, late ones too. The list grows. */
  records(topic: TopicName): Message[] {
    const records: Message[] = [];
    this.log.watch([topic], console.error, (some) => records.push(...(some as Message[])));
    return records;
  }

  /** As when the first attempt at a write was held up on its way. */
  storeAgain(record: Message): Promise<void> {
    return this.log.append(record.topic, [record]);
  }

  async startReady(...names: ServiceName[]) {
    await Promise.all(names.map((name) => this.start(name).waitFor(/"msg":"Ready"/, PATIENCE_MS)));
  }

  async kill(name: string, signal: NodeJS.Signals = 'SIGKILL') {
    const child = this.processes.get(name);
    this.processes.delete(name);
    return child?.stop(signal);
  }

  /** Sends the agency's whole feed: one alert that closes what the selectors name, or none. Gives the alert's id. */
  async sendAlert(network: string, selectors: string[]): Promise<string | undefined> {
    const id = selectors.length > 0 ? `alert-${this.alertsSent}` : undefined;
    const entities = id ? [alert(selectors, { id, periods: [[NOW, NOW + 3 * 3600]] })] : [];
    const value = asProtobuf(feedOf(entities, { timestamp: NOW - 3000 + this.alertsSent++ }));
    if (this.usesIngest) {
      writeFileSync(join(this.folder, 'next.pb'), value);
      renameSync(join(this.folder, 'next.pb'), join(this.folder, `${network}.pb`));
    } else await this.log.append('alerts', [{ key: network, value }]);
    return id;
  }

  sendCommand(network: string, id: string, action: Action): Promise<void> {
    const value = Buffer.from(JSON.stringify({ version: 1, id, network, at: NOW, by: 'desk', action }));
    return this.log.append('commands', [{ key: network, value }]);
  }

  events<Name extends TopicName>(topic: Name, network?: string): EventOf<Name>[] {
    const ofNetwork = this.heard.get(topic)!.filter(({ key }) => network === undefined || key.split('/')[0] === network);
    return ofNetwork.map(({ event }) => event as EventOf<Name>);
  }

  /** Gives nothing while the publisher is down or not ready. */
  async get(path: string): Promise<Buffer | undefined> {
    try {
      const response = await fetch(this.publisherUrl + path);
      const body = Buffer.from(await response.arrayBuffer());
      return response.ok ? body : undefined;
    } catch {
      return undefined;
    }
  }

  async feed(network: string): Promise<Feed | undefined> {
    const bytes = await this.get(feedPaths.tripUpdates(network, 'gtfs'));
    return bytes && decodeFeed(bytes);
  }

  /** The entities of the trip updates and of the rider alerts. */
  async contents(network: string) {
    const alerts = await this.get(feedPaths.alerts(network, 'gtfs'));
    return { tripUpdates: (await this.feed(network))?.entities, alerts: alerts && decodeFeed(alerts).entities };
  }

  /** The final plan for an alert, once it is on the topic; null once there is neither an alert nor a plan. */
  planFor(network: string, alertId: string | undefined) {
    const outages = this.events('outages', network).at(-1)?.outages;
    const plan = this.events('plans', network).at(-1)?.plan;
    if (!alertId) return outages?.length === 0 && plan === null ? null : undefined;
    const isHeard = outages?.length === 1 && outages[0].alertIds.includes(alertId);
    if (!isHeard || plan?.stage !== 'final' || plan.outageIds.join() !== outages[0].id) return undefined;
    // An outage keeps its id when it grows or shrinks.
    const stations = plan.stations.map(({ station }) => station.id);
    return stations.sort().join() === outages[0].closedStations.toSorted().join() ? plan : undefined;
  }

  /** Waits until the publisher serves the answer to an alert, and gives its feed. */
  answer(network: string, alertId: string | undefined): Promise<Feed> {
    return this.until(`${network} has answered ${alertId ?? 'the empty feed'}`, async () => {
      const plan = this.planFor(network, alertId);
      const index = plan !== undefined && (await this.get(feedPaths.index()));
      const served = index && JSON.parse(String(index)).networks.find(({ id }: { id: string }) => id === network);
      return served && served.planId === (plan?.id ?? null) && this.feed(network);
    });
  }

  /** Fails with the processes' last words, and at once if one has ended by itself. */
  async until<Result>(what: string, look: () => Result | Promise<Result>) {
    const check = () => {
      const [name] = [...this.processes].find(([, child]) => child.hasExited) ?? [];
      if (name) throw new Error(`the ${name} exited`);
      return look();
    };
    try {
      return await vi.waitUntil(check, { timeout: PATIENCE_MS, interval: 50 });
    } catch (error) {
      const logs = [...this.processes].map(
        ([name, { stdout, stderr }]) => `${name}:\n${stdout.slice(-2000)}${stderr.slice(-2000)}`,
      );
      throw new Error(`While waiting until ${what}: ${(error as Error).message}\n${logs.join('\n')}`, { cause: error });
    }
  }
}
