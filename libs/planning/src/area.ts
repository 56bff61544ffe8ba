import { availableParallelism } from 'node:os';
import { Engine, Loader, type Walking } from '#accessibility';
import { InputError } from '#files';
import { centreOf, metresBetween, type Point } from '#geo';
import type { Network } from '#inputs';
import { metresOf } from '#optimiser';
import { tilesOf, type StudyArea, type Tile } from '#places';
import type { RouteIndex, Stop, StopIndex } from '#schedule';
import type { PlanningSettings } from '#settings';
import { AreaRiders } from './area-riders.js';

/** A tile is studied where a stop is this near its centre. */
const TILE_TO_STOP_METRES = 1000;
/** Journeys between tiles may leave the area by this much. */
const MARGIN_METRES = 5000;
const WIDEST_RADIUS_METRES = 50_000;
const MOST_TILES = 6000;
const MOST_THREADS = 8;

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

/** The walking of the settings as the routers take it, with the limit at either end for tiles or for riders. */
export function walkingOf({ walking }: PlanningSettings, limit: 'accessMetres' | 'riderMetres'): Walking {
  return {
    metresPerSecond: walking.speedKmh / 3.6,
    accessMetres: metresOf(walking[limit]),
    transferMetres: metresOf(walking.transferMetres),
    changeSeconds: walking.changeSeconds,
  };
}

/** The tiles of a study area and the routes through it, with the routers for places and riders. It holds threads until closed. */
export class Area {
  readonly tiles: readonly Tile[];
  readonly routes: ReadonlySet<RouteIndex>;
  readonly engine: Engine;
  readonly loader: Loader;
  readonly riders: AreaRiders;

  constructor(
    network: Network,
    settings: PlanningSettings,
    served: readonly Stop[],
    readonly circle: StudyArea,
  ) {
    const { timetable } = network;
    const { centre, radiusMetres } = circle;
    const near = served.filter((stop) => metresBetween(stop, centre) <= radiusMetres + MARGIN_METRES);
    const tiles = tilesOf(circle, network.places, near, TILE_TO_STOP_METRES);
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
    const isNear = new Set(near.map(({ index }) => index));
    const stopsOf = (route: RouteIndex): StopIndex[] => timetable.patternsOf(route).flatMap(({ stops }) => stops);
    const routes = timetable.routes.map(({ index }) => index).filter((route) => stopsOf(route).some((stop) => isNear.has(stop)));
    // Riders come in from the far ends of these routes too.
    const stops = [...new Set(routes.flatMap(stopsOf))].sort((a, b) => a - b).map((stop) => timetable.stops[stop]);
    const threads = settings.threads ?? Math.min(MOST_THREADS, availableParallelism());
    this.tiles = tiles;
    this.routes = new Set(routes);
    this.engine = new Engine({ tiles, stops, walking: walkingOf(settings, 'accessMetres') }, { threads });
    this.loader = new Loader(stops, walkingOf(settings, 'riderMetres'), { threads });
    this.riders = new AreaRiders(network, settings, this);
  }

  readonly holds = (point: Point): boolean => metresBetween(point, this.circle.centre) <= this.circle.radiusMetres;

  close(): void {
    this.engine.close();
    this.loader.close();
  }
}
