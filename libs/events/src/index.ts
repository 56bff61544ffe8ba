export * from './bus-changes.js';
export * from './control.js';
export * from './design.js';
export * from './operations.js';
export * from './outage.js';
export * from './plan.js';
export * from './topics.js';
