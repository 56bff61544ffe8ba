export { Engine, type EngineOptions } from './engine.js';
export type * from './model.js';
export { linesOf } from './pooling.js';
export { servicesOf } from './services.js';
