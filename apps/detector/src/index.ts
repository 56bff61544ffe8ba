import type { ServiceDefinition } from '#service';
import { TopicsController } from './topics.controller.js';

export const service: ServiceDefinition = {
  name: 'detector',
  role: 'owner',
  controllers: [TopicsController],
  restores: ['checkpoints', 'outages'],
};
