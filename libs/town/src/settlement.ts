import { PointIndex, type Point } from '#geo';
import type { Place } from '#places';
import type { Land, Spot } from './land.js';
import type { TownLine } from './model.js';
import type { Corridor } from './railways.js';
import type { Random } from './random.js';
import type { StreetGrid } from './street-grid.js';

/** The square between four main streets, given by its middle. */
export interface Block extends Spot, Place {}

/** The jobs and residents of a block at its middle, which thin out like a bell curve of deviation `metres`. */
interface Attraction extends Place {
  readonly metres: number;
}

const CITY_CENTRE = { opportunities: 5000, residents: 1500, metres: 800 };
const BUSINESS_PARK = { opportunities: 2600, residents: 0, metres: 500 };
const STATION_QUARTER = { opportunities: 350, residents: 1100, metres: 750 };
const SUBURB = { opportunities: 50, residents: 550, metres: 650 };
const COUNTRYSIDE = { opportunities: 5, residents: 60 };
const FARTHEST_PULL_METRES = 3000;

/** Jobs gather along the railway, and homes around the stations and the outer ends of the bus lines. */
export function settle(
  land: Land,
  grid: StreetGrid,
  corridors: readonly Corridor[],
  buses: readonly TownLine[],
  random: Random,
): Block[] {
  const at = ({ lat, lon }: Point, kind: Omit<Attraction, keyof Point>): Attraction => ({ lat, lon, ...kind });
  const attractions = new PointIndex([
    at(land.pointAt({ x: 0, y: 0 }), CITY_CENTRE),
    ...corridors.flatMap(({ stations }) =>
      stations.map(({ stop }, i) => at(stop, i % 6 === 1 ? BUSINESS_PARK : STATION_QUARTER)),
    ),
    ...buses.map(({ courses }) => at(courses[0].shape[0], SUBURB)),
  ]);

  return [...grid.junctions.values()]
    .map(({ x, y }) => ({ x: x + 0.5, y: y + 0.5 }))
    .filter((spot) => land.contains(spot) && !land.isWet(spot))
    .map((spot) => {
      const point = land.pointAt(spot);
      const near = attractions.within(point, FARTHEST_PULL_METRES);
      const count = (what: 'opportunities' | 'residents'): number => {
        const drawn = near.reduce((sum, { item, metres }) => sum + item[what] * Math.exp(-((metres / item.metres) ** 2) / 2), 0);
        return Math.round((COUNTRYSIDE[what] + drawn) * random.between(0.7, 1.3));
      };
      return { ...spot, ...point, opportunities: count('opportunities'), residents: count('residents') };
    });
}
