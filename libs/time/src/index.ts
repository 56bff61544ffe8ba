export { ManualClock, ScaledClock, systemClock, type Clock } from './clock.js';
export { letOthersRun, mapInSlices } from './pace.js';
export { addDays, clockTime, formatLocal, localDate, parseTime, serviceDayOrigin, type ServiceDate } from './service-day.js';
export { HOUR, MINUTE, DAY, type EpochSeconds, type Seconds, type TimeWindow } from './units.js';
export { clip, overlaps } from './windows.js';
