export * from './model.js';
export { straightRoads } from './straight-roads.js';
