export { demandOf } from './demand.js';
export { riderFigures, type FullTrip, type Loadings, type RiderFigures } from './figures.js';
export type { Demand, DemandRequest, DemandSource, Riders } from './model.js';
export { countsOfStations } from './read/count-table.js';
export { isZip, readRiders } from './read/read-riders.js';
