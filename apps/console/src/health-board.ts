import { serviceNameSchema, type HealthEvent, type ServiceName } from '#events';
import type { Health, ServiceHealth } from './views.js';

/** Three heartbeats, and a little more. */
const LOST_AFTER_MS = 35_000;
/** How long a lost replica stays on the board while another does its work. */
const REPLICA_SHOWN_MS = 5 * 60_000;
const FORGOTTEN_AFTER_MS = 60 * 60_000;

interface Heartbeat {
  readonly event: HealthEvent;
  readonly heardAtMs: number;
  readonly firstHeardAtMs: number;
}

function statusOf({ event, heardAtMs }: Heartbeat, nowMs: number): ServiceHealth['status'] {
  const saidWhy = event.status === 'stopped' || event.status === 'failing';
  return nowMs - heardAtMs > LOST_AFTER_MS && !saidWhy ? 'lost' : event.status;
}

function isAlive(heartbeat: Heartbeat, nowMs: number): boolean {
  return ['ready', 'starting'].includes(statusOf(heartbeat, nowMs));
}

/** A process that was first heard after another's last word has taken its place. Each takes the place of one. */
function withoutReplaced(oldestFirst: readonly Heartbeat[], nowMs: number): Heartbeat[] {
  const successors = oldestFirst.toSorted((a, b) => a.firstHeardAtMs - b.firstHeardAtMs);
  return oldestFirst.filter((heartbeat) => {
    const isSilent = heartbeat.event.status === 'stopped' || nowMs - heartbeat.heardAtMs > LOST_AFTER_MS;
    const position = isSilent ? successors.findIndex(({ firstHeardAtMs }) => firstHeardAtMs > heartbeat.heardAtMs) : -1;
    if (position >= 0) successors.splice(position, 1);
    return position < 0;
  });
}

/** The last heartbeat of each process, and what its age means. Times are real, in milliseconds. */
export class HealthBoard {
  private readonly heartbeats = new Map<string, Heartbeat>();

  hear(event: HealthEvent, heardAtMs: number): void {
    const key = `${event.service}/${event.instance}`;
    this.heartbeats.set(key, { event, heardAtMs, firstHeardAtMs: this.heartbeats.get(key)?.firstHeardAtMs ?? heardAtMs });
    for (const [name, old] of this.heartbeats) if (heardAtMs - old.heardAtMs > FORGOTTEN_AFTER_MS) this.heartbeats.delete(name);
  }

  isLost(service: ServiceName, instance: string, nowMs: number): boolean {
    const heartbeat = this.heartbeats.get(`${service}/${instance}`);
    return heartbeat !== undefined && statusOf(heartbeat, nowMs) === 'lost';
  }

  report(nowMs: number): Pick<Health, 'services' | 'sources'> {
    const oldestFirst = [...this.heartbeats.values()].sort((a, b) => a.heardAtMs - b.heardAtMs);
    const sources = oldestFirst.filter((heartbeat) => isAlive(heartbeat, nowMs)).flatMap(({ event }) => event.sources ?? []);
    return {
      services: serviceNameSchema.options.flatMap((service) => this.reportOn(service, oldestFirst, nowMs)),
      sources: [...new Map(sources.map((source) => [`${source.network}/${source.name}`, source])).values()],
    };
  }

  private reportOn(service: ServiceName, oldestFirst: readonly Heartbeat[], nowMs: number): ServiceHealth[] {
    const all = oldestFirst.filter(({ event }) => event.service === service);
    // Alerts may come straight from Kafka, with no ingest at all.
    if (all.length === 0) return service === 'ingest' ? [] : [{ service, status: 'missing' }];
    const shown = all.some((heartbeat) => isAlive(heartbeat, nowMs))
      ? withoutReplaced(all, nowMs).filter(
          ({ event, heardAtMs }) => event.status !== 'stopped' && nowMs - heardAtMs < REPLICA_SHOWN_MS,
        )
      : all.slice(-1);
    return shown
      .map((heartbeat) => {
        const { instance, detail } = heartbeat.event;
        return { service, instance, status: statusOf(heartbeat, nowMs), detail };
      })
      .sort((a, b) => a.instance.localeCompare(b.instance));
  }
}
