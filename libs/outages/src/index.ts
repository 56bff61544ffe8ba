export { outageFromClosure, parseClosure } from './closure.js';
export { detectOutages, type Detection, type IgnoredAlert } from './detect/detect.js';
export { windowsOf } from './periods.js';
export { railChanges, type RailChange } from './rail-change.js';
export { railLines, type RailLine, type RailStation } from './rail-lines.js';
export { runsOf } from './remainders.js';
