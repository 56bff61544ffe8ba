import { range, type Land, type Spot } from './land.js';
import type { Names } from './names.js';
import type { OsmData, OsmNode, OsmTags, OsmWay } from './osm-pbf.js';
import type { Random } from './random.js';
import type { Block } from './settlement.js';
import { along, keyOf, type StreetGrid } from './street-grid.js';

const AMENITIES = ['cafe', 'restaurant', 'school', 'pharmacy', 'bank', 'doctors', 'library', 'post_office'];
/** Jobs and residents in a block. */
const PEOPLE_FOR_SIDE_STREETS = 350;
const PEOPLE_FOR_ONE_WAY_STREETS = 1800;
const PEOPLE_PER_AMENITY = 500;

export function drawMap(land: Land, grid: StreetGrid, blocks: readonly Block[], names: Names, random: Random): OsmData {
  const map = new MapDraft(land, names);
  for (const link of grid.links) {
    const bridge: OsmTags = link.bridge ? { bridge: 'yes', layer: '1' } : {};
    map.addStreet([link.from, along(link, 0.5), link.to], { highway: link.highway, ...bridge });
  }
  for (const block of blocks) {
    const people = block.opportunities + block.residents;
    if (people >= PEOPLE_FOR_SIDE_STREETS) addSideStreets(map, grid, block, people >= PEOPLE_FOR_ONE_WAY_STREETS);
    for (let i = 1; i <= people / PEOPLE_PER_AMENITY; i++) {
      const spot = { x: block.x + random.between(-0.4, 0.4), y: block.y + random.between(-0.4, 0.4) };
      if (!land.isWet(spot)) map.nodeAt(spot, { amenity: random.pick(AMENITIES) });
    }
  }
  const river = range(land.south - 2, land.north + 2, 0.25).map((y) => ({ x: land.riverAt(y), y: y + 0.01 }));
  map.addWay(river.reverse(), { waterway: 'river', name: `River ${names.district()}` });
  return { nodes: [...map.nodes.values()], ways: map.ways };
}

/** Two streets that cross in the middle of the block. Neighbouring one-way streets run in opposite directions. */
function addSideStreets(map: MapDraft, grid: StreetGrid, block: Block, oneWay: boolean): void {
  const corner = { x: block.x - 0.5, y: block.y - 0.5 };
  for (const eastward of [true, false]) {
    const opposite = eastward ? { x: corner.x + 1, y: corner.y } : { x: corner.x, y: corner.y + 1 };
    const [start, end] = [grid.findLink(corner, !eastward), grid.findLink(opposite, !eastward)];
    if (!start || !end || start.bridge || end.bridge) continue;
    const spots = [along(start, 0.5), block, along(end, 0.5)];
    if (map.land.isWet(...spots)) continue;
    if ((eastward ? corner.y : corner.x) % 2) spots.reverse();
    map.addStreet(spots, { highway: 'residential', ...(oneWay && { oneway: 'yes' }) });
  }
}

class MapDraft {
  readonly nodes = new Map<string, OsmNode>();
  readonly ways: OsmWay[] = [];
  private readonly streetNames = new Map<string, string>();

  constructor(
    readonly land: Land,
    private readonly names: Names,
  ) {}

  nodeAt(spot: Spot, tags?: OsmTags): number {
    const node = this.nodes.get(keyOf(spot)) ?? { id: this.nodes.size + 1, ...this.land.pointAt(spot), tags };
    this.nodes.set(keyOf(spot), node);
    return node.id;
  }

  addWay(spots: readonly Spot[], tags: OsmTags): void {
    this.ways.push({ id: this.ways.length + 1, nodes: spots.map((spot) => this.nodeAt(spot)), tags });
  }

  /** A street keeps its name all along its row or column of the grid. */
  addStreet(spots: readonly Spot[], tags: OsmTags): void {
    const line = spots[0].y === spots[1].y ? `row ${spots[0].y}` : `column ${spots[0].x}`;
    const name = this.streetNames.get(line) ?? this.names.street();
    this.streetNames.set(line, name);
    this.addWay(spots, { ...tags, name });
  }
}
