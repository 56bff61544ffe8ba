import type { System } from '#system';

/** Resolves at the first SIGINT, SIGTERM or SIGHUP. A second one ends the process at once. */
export function stopRequested(): Promise<undefined> {
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'];
  return new Promise((resolve) => {
    const onSignal = (): void => {
      for (const signal of signals) process.off(signal, onSignal);
      resolve(undefined);
    };
    for (const signal of signals) process.on(signal, onSignal);
  });
}

/** Runs `work` on a system until the work ends, a signal comes or a service fails, and then stops the system. */
export async function runUntilStopped(system: System, stopping: Promise<undefined>, work: () => Promise<void>): Promise<void> {
  try {
    const failure = await Promise.race([stopping, system.failed, work().then(() => undefined)]);
    if (failure) throw failure;
  } finally {
    await system.stop();
  }
}

export const forever = (): Promise<never> => new Promise(() => undefined);
