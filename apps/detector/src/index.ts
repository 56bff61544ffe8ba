import type { ServiceDefinition } from '#service';
import { DetectorController } from './detector.controller.js';

export const service: ServiceDefinition = {
  name: 'detector',
  role: 'owner',
  controllers: [DetectorController],
  restores: ['checkpoints', 'outages'],
};
