import { constants, getPriority, setPriority } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import { namesOf } from '#dispatch';
import type { Plan } from '#events';
import { loadNetwork } from '#inputs';
import type { PlanResult } from './model.js';
import { Planner } from './planner.js';
import type { Job, Loaded, Reply, ThreadSetup } from './thread-messages.js';

/** How far a search stands back for the threads that answer requests. With a core to spare, it loses nothing by it. */
const NICENESS = 10;

try {
  // Only Linux gives each thread a priority of its own, which the engine's threads then inherit.
  if (process.platform === 'linux') setPriority(Math.min(getPriority() + NICENESS, constants.priority.PRIORITY_LOW));
} catch {
  // A sandbox may forbid it, and planning matters more.
}

const { settings, cacheDir } = workerData as ThreadSetup;
const reply = (message: Reply): void => parentPort!.postMessage(message);
let planner: Planner;
let rehearsal: Promise<void> | undefined;

async function run(job: Job): Promise<Plan | PlanResult | Loaded | undefined> {
  switch (job.type) {
    case 'load': {
      const network = await loadNetwork(settings.id, settings.inputs, { cacheDir });
      planner = new Planner(network, settings.planning);
      return { fingerprint: network.fingerprint, names: namesOf(network.timetable) };
    }
    case 'close':
      return void planner?.close();
    case 'prepare':
      planner.prepare(job.now);
      return void (await (rehearsal ??= planner.rehearse(job.now)));
    case 'withdraw':
      return planner.withdraw(job.plan, job.now);
    case 'plan':
      return planner.plan(job.request, {
        isCancelled: () => Atomics.load(job.cancelled, 0) === 1,
        onFirstPlan: job.wantsFirst ? (plan) => reply({ type: 'first', plan }) : undefined,
      });
  }
}

parentPort!.on('message', (job: Job) => {
  run(job).then(
    (value) => reply({ type: 'done', value }),
    ({ name, message, stack }: Error) => reply({ type: 'failed', name, message, stack }),
  );
});
