import type { Type } from '@nestjs/common';
import { forever, runUntilStopped, stopRequested } from './signals.js';

/** Runs services until a signal or a failure, and ends the process. It hears signals before it loads anything slow. */
export async function serve(loadModules: () => Type[] | Promise<Type[]>, config = process.env.STOPGAP_CONFIG): Promise<never> {
  const stopping = stopRequested();
  if (!config) return exitWith('Set STOPGAP_CONFIG to the settings file.');
  const { readSettings } = await import('#settings');
  const settings = await readSettings(config).catch((error: Error) => {
    if (error.name !== 'InputError') throw error;
    return exitWith(error.message);
  });
  const { System } = await import('#system');
  const system = new System(await loadModules(), settings);
  process.on('uncaughtException', (error) => {
    system.logger.fatal({ err: error }, 'Stopping after an unexpected error');
    process.exit(1);
  });
  try {
    await runUntilStopped(system, stopping, () => system.start().then(forever));
  } catch (error) {
    const { name, message } = error as Error;
    system.logger.fatal(name === 'InputError' ? {} : { err: error }, message);
    return exitWith(system.secrets.hide(message));
  }
  system.logger.info('Stopped');
  // A network that is still being loaded would keep the process alive.
  process.exit(0);
}

function exitWith(message: string): Promise<never> {
  return new Promise(() => process.stderr.write(`${message}\n`, () => process.exit(1)));
}
