export { generateTown } from './generate.js';
export type { Town, TownLine, TownOptions, TownStop } from './model.js';
export { encodeOsmPbf, type OsmData, type OsmNode, type OsmRelation, type OsmTags, type OsmWay } from './osm-pbf.js';
export { writeTown, type WrittenTown } from './write.js';
