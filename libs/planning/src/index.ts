export { walkingOf } from './area.js';
export * from './model.js';
export { Planner } from './planner.js';
export { PlannerThread } from './planner-thread.js';
export { peakWithin } from './phases.js';
