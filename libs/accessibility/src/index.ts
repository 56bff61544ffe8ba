export { Engine, type EngineOptions } from './engine.js';
export { Loader } from './loading/loader.js';
export type * from './loading/model.js';
export * from './model.js';
export { linesOf } from './pooling.js';
export { servicesOf } from './services.js';
export type * from './survey/model.js';
export { AddedCalls, MOST_SITES, type ReachGains } from './survey/reach-gains.js';
export type { Survey } from './survey/survey.js';
