export { readAlertSource } from './alert-source.js';
export { defaultCacheDir } from './cache.js';
export { loadNetwork, skipNotice } from './load.js';
export { busStops } from './map-coverage.js';
export * from './model.js';
export { cachedResult, type LoadOptions } from './preparer.js';
export { inputsStamp } from './stamp.js';
export { loadNetworkTimetable, readAsLoaded } from './timetable.js';
