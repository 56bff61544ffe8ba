export type { Place, PlaceKind, PlaceOptions, StudyArea, Tile } from './model.js';
export { readDemand } from './read-demand.js';
export { MOST_PLACES_BYTES, readPlaces, type NamedPlaces } from './read-places.js';
export { STATION_COLUMNS, StationFinder } from './station-finder.js';
export { tilesOf } from './tiles.js';
