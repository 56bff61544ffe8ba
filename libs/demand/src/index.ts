export { demandOf } from './demand.js';
export { UsualJourneys } from './estimate/estimate.js';
export { FELT_SECONDS, riderFigures, type FullTrip, type Loadings, type RiderFigures } from './figures.js';
export type { Demand, DemandRequest, DemandSource, Riders } from './model.js';
export { countsOfStations } from './read/count-table.js';
export { isZip, readRiders } from './read/read-riders.js';
export { ridershipOn, typicalDate, type Ridership } from './ridership.js';
