export { SimulatedFleet } from './fleet/simulated-fleet.js';
export { generateTown } from './generate.js';
export type { Town, TownLine, TownOptions } from './model.js';
export { encodeOsmPbf, type OsmData } from './osm-pbf.js';
export { writeTown, type WrittenTown } from './write.js';
