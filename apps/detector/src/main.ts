import { serve } from '#serve';
import { DetectorModule } from './detector.module.js';

await serve(() => [DetectorModule]);
