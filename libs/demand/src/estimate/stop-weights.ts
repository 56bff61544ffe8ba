import { entryOf } from '#collections';
import { moved, type Point } from '#geo';
import type { Place, PlaceKind } from '#places';
import type { Stop } from '#schedule';

/** A stop's neighbourhood is its square of this size and the eight around it. */
const CELL_METRES = 700;
/** How many times more, or fewer, people than usual for its room a neighbourhood is believed to have. */
const MOST_TILT = 4;
const ROW = 2 ** 20;
const AROUND = [-1, 0, 1].flatMap((north) => [-1, 0, 1].map((east) => north * ROW + east));

function sumsByCell<Item extends Point>(
  items: readonly Item[],
  cellOf: (point: Point) => number,
  valueOf: (item: Item) => number,
): Map<number, number> {
  const sums = new Map<number, number>();
  for (const item of items) {
    const [cell, value] = [cellOf(item), valueOf(item)];
    if (value > 0) sums.set(cell, (sums.get(cell) ?? 0) + value);
  }
  return sums;
}

/**
 * How many journeys have their home end, or their other end, at each of the stops: the geometric mean of its room and of its share
 * of the residents, or opportunities, nearby. Where the places say nothing of a neighbourhood, the room alone decides.
 */
export function stopWeights(
  stops: readonly Stop[],
  roomAt: Float64Array,
  places: readonly Place[],
  kind: PlaceKind,
): Float64Array {
  const [first] = stops;
  const corner = moved(first, CELL_METRES, CELL_METRES);
  const cellOf = ({ lat, lon }: Point): number =>
    Math.round((lat - first.lat) / (corner.lat - first.lat)) * ROW + Math.round((lon - first.lon) / (corner.lon - first.lon));
  const people = sumsByCell(places, cellOf, (place) => place[kind]);
  const room = sumsByCell(stops, cellOf, ({ index }) => roomAt[index]);
  const around = (sums: Map<number, number>, cell: number): number =>
    AROUND.reduce((sum, step) => sum + (sums.get(cell + step) ?? 0), 0);
  const byCell = new Map<number, number>();
  const peopleToRoom = stops.map(cellOf).map((cell) => entryOf(byCell, cell, () => around(people, cell) / around(room, cell)));

  let [logSum, knownRoom] = [0, 0];
  peopleToRoom.forEach((ratio, stop) => {
    if (ratio === 0) return;
    logSum += Math.log(ratio) * roomAt[stops[stop].index];
    knownRoom += roomAt[stops[stop].index];
  });
  const usual = Math.exp(logSum / knownRoom);
  return Float64Array.from(peopleToRoom, (ratio, stop) => {
    const tilt = ratio === 0 ? 1 : Math.min(MOST_TILT, Math.max(1 / MOST_TILT, ratio / usual));
    return roomAt[stops[stop].index] * Math.sqrt(tilt);
  });
}
