export type { RailChange } from './rail-change.js';
