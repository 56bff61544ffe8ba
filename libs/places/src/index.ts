export * from './model.js';
export { tilesOf } from './tiles.js';
