import type { Type } from '@nestjs/common';
import type { ServiceName } from '#events';

const MODULES: Record<ServiceName, () => Promise<Type>> = {
  ingest: async () => (await import('#apps/ingest')).IngestModule,
  detector: async () => (await import('#apps/detector')).DetectorModule,
  planner: async () => (await import('#apps/planner')).PlannerModule,
  publisher: async () => (await import('#apps/publisher')).PublisherModule,
  console: async () => (await import('#apps/console')).ConsoleModule,
};

/** Loads only the apps that are asked for, so that a publisher's process never loads the solver. */
export function loadServices(names: readonly ServiceName[]): Promise<Type[]> {
  return Promise.all(names.map((name) => MODULES[name]()));
}
