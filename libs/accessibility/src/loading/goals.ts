import { groupsOf } from '#collections';
import { moved, type Point } from '#geo';
import { LANES } from '../records.js';
import { spatialOrder } from '../spatial-order.js';

/** Destinations this close share their bounds at little loss, since a search has to allow for waits of minutes anyway. */
const LEAST_CELL_METRES = 400;
const MOST_BOUND_BYTES = 96 * 2 ** 20;

/** The bytes of one goal's bounds. */
export const boundRowBytes = (stopCount: number): number => Math.ceil(stopCount / 8) * 16;

/** Groups the destinations by squares, as small as the memory for their bounds allows. Neighbouring goals come together. */
export function goalsOf(places: readonly Point[], destinations: readonly number[], stopCount: number): number[][] {
  const most = Math.max(LANES, MOST_BOUND_BYTES / boundRowBytes(stopCount));
  const origin = places[0] ?? { lat: 0, lon: 0 };
  for (let metres = LEAST_CELL_METRES; ; metres *= Math.SQRT2) {
    const corner = moved(origin, metres, metres);
    const cellOf = ({ lat, lon }: Point): string =>
      `${Math.round((lat - origin.lat) / (corner.lat - origin.lat))} ${Math.round((lon - origin.lon) / (corner.lon - origin.lon))}`;
    const goals = groupsOf(destinations, (place) => cellOf(places[place]));
    if (goals.length <= most)
      return spatialOrder(
        goals.map(([place]) => places[place]),
        LANES,
      ).map((goal) => goals[goal]);
  }
}
