import { Argument, Option, type Command } from 'commander';
import type { ServiceName } from '#events';
import { serve } from '#serve';
import { loadServices } from '../services.js';

const SERVICES: readonly ServiceName[] = ['ingest', 'detector', 'planner', 'publisher', 'console'];

export function register(program: Command): void {
  program
    .command('serve')
    .description('Run services until stopped, on Kafka or on the embedded log')
    .addArgument(new Argument('[service...]', 'the services to run; all where none is named').choices(SERVICES))
    .addOption(new Option('-c, --config <file>', 'the settings, as YAML or JSON').env('STOPGAP_CONFIG').makeOptionMandatory())
    .action((names: ServiceName[], { config }: { config: string }) =>
      serve(() => loadServices(names.length > 0 ? [...new Set(names)] : SERVICES), config),
    );
}
