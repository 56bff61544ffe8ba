import type { ServiceDefinition } from '#service';
import { TopicsController } from './topics.controller.js';
import { Threads } from './threads.js';

export const service: ServiceDefinition = {
  name: 'planner',
  role: 'owner',
  restores: ['outages', 'plans', 'proposals'],
  controllers: [TopicsController],
  providers: [Threads],
};
