import { workerData } from 'node:worker_threads';
import { CLOSED, Control, TaskRunner, type ThreadSetup } from './task-runner.js';

const setup = workerData as ThreadSetup;
const runner = new TaskRunner(setup);
while (Atomics.load(setup.control, Control.unclaimed) !== CLOSED) {
  runner.drain();
  Atomics.wait(setup.control, Control.unclaimed, 0);
}
