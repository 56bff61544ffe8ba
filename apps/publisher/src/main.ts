import { serve } from '#serve';
import { PublisherModule } from './publisher.module.js';

await serve(() => [PublisherModule]);
