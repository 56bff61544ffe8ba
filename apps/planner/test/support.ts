import { onTestFinished, vi } from 'vitest';
import { PlannerModule } from '#apps/planner';
import { digest } from '#digest';
import { namesOf } from '#dispatch';
import type { Action, Plan, TrackedOutage } from '#events';
import { PlannerThread, PlanningCancelled, type PlanRequest } from '#planning';
import { startTestSystem } from '#testing/system';
import { at } from '#testing/timetable';
import { formatLocal } from '#time';
import { timetable } from '../../../libs/dispatch/test/support.js';
import { newTrip, planOf } from '../../../libs/publishing/test/support.js';

export const clockOf = (time: number) => formatLocal(time, 'Europe/Paris', 'HH:mm');

export function outage(id: string, from = '08:00', until?: string, more: Partial<TrackedOutage> = {}): TrackedOutage {
  return {
    ...{ id, feed: 'town', routeIds: ['R'], extent: 'line', closedStations: [id], cuts: [], alertIds: [id], source: 'alert' },
    ...{ title: id, reason: '', status: 'active', knownSince: at('08:00') },
    periods: [{ start: at(from), end: until ? at(until) : undefined }],
    ...more,
  };
}

/** Stands in for the search, so that a test can hold it, fail it and count it. Each plan adds one trip, at the end of the notice. */
export class ScriptedSearch {
  readonly requests: PlanRequest[] = [];
  fingerprint = 'first';
  overran = false;
  /** Replaces parts of each plan. */
  contentOf?: (request: PlanRequest, stage: Plan['stage']) => Partial<Plan>;
  /** Replaces parts of a withdrawn plan. */
  leftOver?: Partial<Plan>;
  /** Runs between the first plan and the final one. */
  beforeFinal: (signal: AbortSignal) => unknown = () => {};
  readonly start = vi.spyOn(PlannerThread, 'start').mockImplementation(async () => this.thread());

  constructor() {
    onTestFinished(() => this.start.mockRestore());
  }

  holdUntilCancelled() {
    this.beforeFinal = (signal) =>
      new Promise((_, reject) => signal.addEventListener('abort', () => reject(new PlanningCancelled())));
  }

  private thread() {
    const plan = async (request: PlanRequest, { signal, onFirstPlan }: Parameters<PlannerThread['plan']>[1] = {}) => {
      this.requests.push(request);
      if (!request.previous) onFirstPlan?.(this.planFor(request, 'first'));
      await this.beforeFinal(signal!);
      return { plan: this.planFor(request, 'final'), overran: this.overran };
    };
    const withdraw = async ({ id, buses, outageIds }: Plan, now: number) => {
      const added = buses.added.filter(({ calls }) => calls[0].departure < now + 300 && calls[1].arrival > now);
      const window = { from: now, until: Math.max(now, ...added.map(({ calls }) => calls[1].arrival)) };
      return planOf({ added }, { id: `${id}-withdrawn`, stage: 'withdrawn', madeAt: now, window, outageIds, ...this.leftOver });
    };
    const { fingerprint } = this;
    return {
      fingerprint,
      names: namesOf(timetable),
      isAlive: true,
      plan,
      withdraw,
      prepare: async () => {},
      close: async () => {},
    } as unknown as PlannerThread;
  }

  private planFor(request: PlanRequest, stage: Plan['stage']): Plan {
    const { now, window, outages, previous, overrides } = request;
    const id = digest([stage, now, window, outages, previous?.id, overrides], 16);
    const leaves = Math.max(window.from, now + 300);
    const added = [newTrip(id, '1', `X ${clockOf(leaves)}, Y ${clockOf(leaves + 1800)}`)];
    const outageIds = outages.map((each) => each.id).sort();
    const heading = { id, stage, window, outageIds, madeAt: now, extraBusesAllowed: overrides?.extraBuses ?? 0 };
    return planOf({ added }, { ...heading, ...this.contentOf?.(request, stage) });
  }
}

let commandsSent = 0;

export async function startPlanner({
  planning = {},
  publishing = {},
  inputs = { gtfs: ['town.zip'] },
  now = at('08:00'),
  dataDir = undefined as string | undefined,
  watchSeconds = 0,
} = {}) {
  const running = await startTestSystem(
    [PlannerModule],
    { networks: [{ id: 'town', inputs, planning, publishing }], service: { watchSeconds } },
    { now, dataDir },
  );
  const { system, clock, last, events } = running;
  const announce = (...outages: TrackedOutage[]) =>
    system.publish('outages', 'town', { version: 1, network: 'town', at: clock.now(), heardAtMs: 7, outages });
  return {
    ...running,
    announce,
    close: (...outages: TrackedOutage[]) => announce(...outages).then(() => system.idle()),
    command: (action: Action, id = `command-${commandsSent++}`) =>
      running.send('commands', 'town', { version: 1, id, network: 'town', at: clock.now(), by: 'ana', action }),
    plan: () => last('plans')?.plan,
    proposals: () => last('proposals')!,
    stages: () => events('plans').map(({ plan }) => plan?.stage ?? null),
    told: () => events('notifications').map(({ kind }) => kind),
  };
}
