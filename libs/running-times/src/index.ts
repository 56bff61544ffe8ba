export { RunningTimes, SAME_PLACE_METRES } from './running-times.js';
