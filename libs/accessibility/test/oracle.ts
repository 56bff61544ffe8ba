// The model in its plainest form: one origin at a time, on ordinary objects.
import FlatQueue from 'flatqueue';
import type { Geography, Line } from '#accessibility';
import { metresBetween, type Point } from '#geo';
import type { Run } from '#schedule';

const LONGEST_HEADWAY_JOURNEY = 65_534;
const LONGEST_TIMETABLE_JOURNEY = 3 * 3600;

function walkSeconds({ walking }: Geography, from: Point, to: Point, limit = Infinity) {
  const metres = metresBetween(from, to);
  return metres <= limit ? Math.round(metres / walking.metresPerSecond) : Infinity;
}

/** Dijkstra from the times at which a rider is ready at each stop to the times at which they can alight at each. */
function alightingTimes(geography: Geography, lines: readonly Line[], readyAt: (stop: Point) => number) {
  const { stops, walking } = geography;
  const stopOf = new Map(stops.map((stop) => [stop.index, stop]));
  const queue = new FlatQueue<{ isReady: boolean; stop: number; time: number }>();
  const push = (isReady, stop, time) => time < Infinity && queue.push({ isReady, stop, time }, time);
  const settled = new Set<string>();
  const alighted = new Map<number, number>();
  for (const stop of stops) push(true, stop.index, readyAt(stop));
  while (queue.length > 0) {
    const { isReady, stop, time } = queue.pop()!;
    const key = `${isReady} ${stop}`;
    if (settled.has(key) || !stopOf.has(stop)) continue;
    settled.add(key);
    if (!isReady) {
      if (!alighted.has(stop)) alighted.set(stop, time);
      for (const next of stops) {
        const walk = walkSeconds(geography, stopOf.get(stop)!, next, walking.transferMetres);
        push(true, next.index, time + walk + walking.changeSeconds);
      }
      continue;
    }
    for (const line of lines) {
      line.stops.forEach((boarding, from) => {
        if (boarding !== stop) return;
        for (let to = from + 1; to < line.stops.length; to++) {
          const seconds = Math.max(1, Math.round(line.waits[from])) + line.timing.arrivals[to] - line.timing.departures[from];
          if (line.canAlight[to]) push(false, line.stops[to], time + seconds);
        }
      });
    }
  }
  return alighted;
}

function doorToDoor(geography: Geography, origin: Point, tile: Point, alighted: Map<number, number>) {
  const byTransit = geography.stops.map(
    (stop) => (alighted.get(stop.index) ?? Infinity) + walkSeconds(geography, stop, tile, geography.walking.accessMetres),
  );
  const onFoot = Math.max(1, walkSeconds(geography, origin, tile));
  return Math.min(onFoot, ...byTransit.filter((seconds) => seconds <= LONGEST_HEADWAY_JOURNEY));
}

function sumOverTiles({ tiles }: Geography, own: Point | undefined, seconds: (tile: Point) => number) {
  return tiles.reduce((sum, tile) => (tile === own ? sum : sum + (tile.opportunities * 3600) / seconds(tile)), 0);
}

/** Eq. 1. */
export function plainAccessibility(geography: Geography, lines: readonly Line[]) {
  return geography.tiles.map((origin) => {
    const readyAt = (stop) => walkSeconds(geography, origin, stop, geography.walking.accessMetres);
    const alighted = alightingTimes(geography, lines, readyAt);
    return sumOverTiles(geography, origin, (tile) => doorToDoor(geography, origin, tile, alighted));
  });
}

/** Eq. 22, leaving out the tile `own`. */
export function plainFromStop(geography: Geography, lines: readonly Line[], origin: Point, own: Point | undefined) {
  const { transferMetres, changeSeconds } = geography.walking;
  const readyAt = (stop) => walkSeconds(geography, origin, stop, transferMetres) + changeSeconds;
  const alighted = alightingTimes(geography, lines, readyAt);
  return sumOverTiles(geography, own, (tile) => doorToDoor(geography, origin, tile, alighted));
}

/** Rides every run that can be caught, again and again until nothing gets sooner. */
function timetableAlightings(geography: Geography, runs: readonly Run[], origin: Point, leave: number) {
  const { stops, walking } = geography;
  const stopOf = new Map(stops.map((stop) => [stop.index, stop]));
  const ready = new Map(stops.map((stop) => [stop.index, walkSeconds(geography, origin, stop, walking.accessMetres)]));
  const alighted = new Map<number, number>();
  for (let improved = true; improved;) {
    improved = false;
    for (const { pattern, timing, start } of runs) {
      let aboard = false;
      for (const [call, stop] of pattern.stops.entries()) {
        if (!stopOf.has(stop)) continue;
        const time = start + timing.arrivals[call] - leave;
        if (aboard && pattern.canAlight[call] && time <= LONGEST_TIMETABLE_JOURNEY && time < (alighted.get(stop) ?? Infinity)) {
          alighted.set(stop, time);
          improved = true;
          for (const next of stops) {
            const change = walkSeconds(geography, stopOf.get(stop)!, next, walking.transferMetres) + walking.changeSeconds;
            ready.set(next.index, Math.min(ready.get(next.index)!, time + Math.max(1, change)));
          }
        }
        aboard ||= pattern.canBoard[call] && ready.get(stop)! <= start + timing.departures[call] - leave;
      }
    }
  }
  return alighted;
}

export function plainMeasure(geography: Geography, runs: readonly Run[], departures: readonly number[]) {
  return geography.tiles.map((origin) => {
    const alightings = departures.map((leave) => timetableAlightings(geography, runs, origin, leave));
    const total = (tile) => alightings.reduce((sum, alighted) => sum + doorToDoor(geography, origin, tile, alighted), 0);
    return sumOverTiles(geography, origin, (tile) => total(tile) / departures.length);
  });
}
