import type { ServiceDefinition } from '#service';
import { Ingest } from './ingest.js';

export const service: ServiceDefinition = { name: 'ingest', role: 'owner', controllers: [], providers: [Ingest] };
