import { serve } from '#serve';
import { IngestModule } from './ingest.module.js';

await serve(() => [IngestModule]);
