import type { ServiceDefinition } from '#service';
import { PlannerController } from './controller.js';
import { Threads } from './threads.js';

export const service: ServiceDefinition = {
  name: 'planner',
  role: 'owner',
  restores: ['outages', 'plans', 'proposals'],
  controllers: [PlannerController],
  providers: [Threads],
};
