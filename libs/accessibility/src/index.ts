export { Engine, type EngineOptions } from './engine.js';
export { Loader } from './loading/loader.js';
export type * from './loading/model.js';
export * from './model.js';
export { linesOf } from './pooling.js';
export { servicesOf } from './services.js';
