import { availableParallelism } from 'node:os';
import { Engine, type Walking } from '#accessibility';
import { InputError } from '#files';
import { centreOf, metresBetween, PointIndex, type Point } from '#geo';
import type { Network } from '#network';
import { tilesOf, type StudyArea, type Tile } from '#places';
import type { Stop } from '#schedule';
import type { PlanningSettings } from '#settings';

/** A tile is studied where a stop is this near its centre. */
const TILE_TO_STOP_METRES = 1000;
/** Journeys between tiles may leave the area by this much. */
const MARGIN_METRES = 5000;
const WIDEST_RADIUS_METRES = 50_000;
const MOST_TILES = 6000;
const MOST_THREADS = 8;

/** Tiles with an engine that routes between them. */
export interface Tiling {
  readonly tiles: readonly Tile[];
  /** For each tile of the area, the tile here that stands for it; and for each tile here, how many it stands for. */
  readonly standsFor: readonly number[];
  readonly sizes: readonly number[];
  readonly engine: Engine;
}

const furthest = (from: Point, points: readonly Point[]): number =>
  points.reduce((most, to) => Math.max(most, metresBetween(from, to)), 0);

const reachOf = (points: readonly Point[]): number => furthest(centreOf(points), points) + TILE_TO_STOP_METRES;

/** Every closure where one circle holds them all. Else the first, and each further one that still fits. */
function closedToStudy(closures: readonly (readonly Point[])[]): readonly Point[] {
  const fits = (points: readonly Point[]): boolean => reachOf(points) <= WIDEST_RADIUS_METRES;
  const all = closures.flat();
  return fits(all)
    ? all
    : closures.reduce((held, next) => (held.length === 0 || fits([...held, ...next]) ? [...held, ...next] : held));
}

/**
 * The circle in the settings, else one around the closures, which come gravest first. A network that fits in the circle is always
 * studied whole, so that it can be prepared before anything closes. Undefined where the circle depends on a closure and none is given.
 */
export function studyAreaOf(
  settings: PlanningSettings,
  stops: readonly Stop[],
  closures: readonly (readonly Point[])[],
): StudyArea | undefined {
  const { centre, radiusKm, tileMetres } = settings.area;
  const radiusMetres = radiusKm * 1000;
  if (centre) return { centre, radiusMetres, tileMetres };
  const middle = stops.length ? centreOf(stops) : undefined;
  if (middle && furthest(middle, stops) <= radiusMetres) return { centre: middle, radiusMetres, tileMetres };
  if (closures.every(({ length }) => length === 0)) return undefined;
  const closed = closedToStudy(closures);
  const reach = Math.min(WIDEST_RADIUS_METRES, reachOf(closed));
  return { centre: centreOf(closed), radiusMetres: Math.max(radiusMetres, reach), tileMetres };
}

function walkingOf({ walking }: PlanningSettings): Walking {
  const metres = (reach: number | 'unlimited'): number => (reach === 'unlimited' ? Infinity : reach);
  return {
    metresPerSecond: walking.speedKmh / 3.6,
    accessMetres: metres(walking.accessMetres),
    transferMetres: metres(walking.transferMetres),
    changeSeconds: walking.changeSeconds,
  };
}

/** The tiles and stops of a study area. It holds threads and memory until it is closed. */
export class Area {
  readonly stops: readonly Stop[];
  readonly whole: Tiling;
  private readonly samples = new Map<number, Tiling>();

  constructor(
    network: Network,
    private readonly settings: PlanningSettings,
    stops: readonly Stop[],
    readonly circle: StudyArea,
  ) {
    const { centre, radiusMetres } = circle;
    this.stops = stops.filter((stop) => metresBetween(stop, centre) <= radiusMetres + MARGIN_METRES);
    const tiles = tilesOf(circle, network.places, this.stops, TILE_TO_STOP_METRES);
    const where = `within ${radiusMetres / 1000} km of ${centre.lat.toFixed(4)},${centre.lon.toFixed(4)}`;
    if (tiles.length < 2)
      throw new InputError(`The timetable has too few stops ${where}. Check the centre (latitude first) and the radius.`);
    if (tiles.length > MOST_TILES) {
      throw new InputError(
        `There are ${tiles.length} tiles ${where}, and the limit is ${MOST_TILES}. Use a smaller radius or larger tiles.`,
      );
    }
    if (!tiles.some(({ opportunities }) => opportunities > 0)) {
      throw new InputError(
        `There are no ${network.opportunityName} near a stop ${where}. Check that the opportunities cover this area.`,
      );
    }
    this.whole = this.tiling(tiles, [...tiles.keys()], Array<number>(tiles.length).fill(1));
  }

  holds(point: Point): boolean {
    return metresBetween(point, this.circle.centre) <= this.circle.radiusMetres;
  }

  /** About `count` tiles spread over the area, each with the opportunities and residents of those nearest to it. */
  sample(count: number): Tiling {
    const { tiles } = this.whole;
    if (tiles.length <= count) return this.whole;
    let sample = this.samples.get(count);
    if (!sample) this.samples.set(count, (sample = this.thinned(count)));
    return sample;
  }

  close(): void {
    for (const { engine } of [this.whole, ...this.samples.values()]) engine.close();
  }

  private thinned(count: number): Tiling {
    const { tiles } = this.whole;
    const spacing = this.circle.tileMetres * Math.sqrt(tiles.length / count);
    const index = new PointIndex(tiles.map(({ lat, lon }, position) => ({ lat, lon, position })));
    const groupOf = new Map<number, number>();
    const groups: number[][] = [];
    // The richest tiles are kept, since journeys to them count most. Each takes the nearest few that are still free.
    for (const position of [...tiles.keys()].sort((a, b) => tiles[b].opportunities - tiles[a].opportunities)) {
      if (groupOf.has(position)) continue;
      const free = index.within(tiles[position], spacing).filter(({ item }) => !groupOf.has(item.position));
      const members = free.slice(0, Math.ceil((1.3 * tiles.length) / count)).map(({ item }) => item.position);
      for (const member of members) groupOf.set(member, groups.length);
      groups.push(members);
    }
    const total = (members: number[], key: 'opportunities' | 'residents'): number =>
      members.reduce((sum, i) => sum + tiles[i][key], 0);
    return this.tiling(
      groups.map((members) => ({
        ...tiles[members[0]],
        opportunities: total(members, 'opportunities'),
        residents: total(members, 'residents'),
      })),
      tiles.map((_, position) => groupOf.get(position)!),
      groups.map((members) => members.length),
    );
  }

  private tiling(tiles: readonly Tile[], standsFor: number[], sizes: number[]): Tiling {
    const threads = this.settings.threads ?? Math.min(MOST_THREADS, availableParallelism());
    return {
      tiles,
      standsFor,
      sizes,
      engine: new Engine({ tiles, stops: this.stops, walking: walkingOf(this.settings) }, { threads }),
    };
  }
}
