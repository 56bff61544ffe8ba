export type { RoadGraph } from './graph/model.js';
export type { RoadPath, Roads } from './model.js';
export { MOST_OSM_BYTES, readOsm, type OsmMap, type OsmOptions } from './read-osm.js';
export { roadsFrom } from './routing/mapped-roads.js';
export { straightRoads } from './straight-roads.js';
