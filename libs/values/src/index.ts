export { digest } from './digest.js';
export { entryOf, groupBy, groupsOf } from './maps.js';
export { percent } from './percent.js';
export { counted, listed, roughly } from './wording.js';
