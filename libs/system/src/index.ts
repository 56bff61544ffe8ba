export { System, type SystemOptions } from './system.js';
