export { metresBetween, moved, pathMetres, centreOf, type Point } from './point.js';
export { PointIndex, type Nearby } from './point-index.js';
