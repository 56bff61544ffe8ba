import { Argument, Option, type Command } from 'commander';
import type { ServiceName } from '#events';
import { forever, loadServices, runUntilStopped, stopRequested } from '../services.js';

const SERVICES: readonly ServiceName[] = ['ingest', 'detector', 'planner', 'publisher', 'console'];

async function serve(names: readonly ServiceName[], { config }: { config: string }): Promise<void> {
  const stopping = stopRequested();
  const { readSettings } = await import('#settings');
  const settings = await readSettings(config);
  const { System } = await import('#service');
  const system = new System(await loadServices(names.length > 0 ? [...new Set(names)] : SERVICES), settings);
  process.on('uncaughtException', (error) => {
    system.logger.fatal({ err: error }, 'Stopping after an unexpected error');
    process.exit(1);
  });
  try {
    await runUntilStopped(system, stopping, () => system.start().then(forever));
  } catch (error) {
    const { name, message } = error as Error;
    system.logger.fatal(name === 'InputError' ? {} : { err: error }, message);
    process.stderr.write(`${system.secrets.hide(message)}\n`);
    process.exit(1);
  }
  system.logger.info('Stopped');
  // A network that is still being loaded would keep the process alive.
  process.exit(0);
}

export function register(program: Command): void {
  program
    .command('serve')
    .description('run services until stopped, on Kafka or on the embedded log')
    .addArgument(new Argument('[service...]', 'the services to run; all where none is named').choices(SERVICES))
    .addOption(new Option('-c, --config <file>', 'the settings, as YAML or JSON').env('STOPGAP_CONFIG').makeOptionMandatory())
    .action(serve);
}
