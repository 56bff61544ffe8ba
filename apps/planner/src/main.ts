import { serve } from '#serve';
import { PlannerModule } from './planner.module.js';

await serve(() => [PlannerModule]);
