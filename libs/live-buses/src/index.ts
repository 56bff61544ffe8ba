export { BusTracker, type LiveBuses } from './bus-tracker.js';
export { Throttle } from './throttle.js';
