export { Interrupted, MessageRejected } from '#messaging';
export { ServiceContext, type Notice } from './context.js';
export type { Delivery, Restored, ServiceDefinition, ServiceHooks } from './definition.js';
export type { Metrics } from './metrics.js';
export { startSystem, System, type SystemOptions } from './system.js';
export type { Share } from './share.js';
export { Turns } from './work.js';
