import { entryOf } from '#collections';
import type { Point } from '#geo';
import type { Pattern, Stop, StopIndex, Timetable } from '../model.js';
import { lineKey } from '../queries.js';

/** East and north, in any one unit. */
type Heading = readonly [number, number];

/** A parent station, or a stop that has none, with what the trips show of it. */
export interface Place extends Point {
  readonly stop: Stop;
  readonly isParent: boolean;
  readonly patterns: Set<Pattern>;
  /** The places at which a trip calls just before or just after. */
  readonly neighbours: Set<StopIndex>;
  /** The ways that vehicles face here, by line. */
  readonly headings: Map<string, Heading[]>;
}

function headingOf(from: Point, to: Point): Heading {
  return [(to.lon - from.lon) * Math.cos((from.lat * Math.PI) / 180), to.lat - from.lat];
}

export function placesOf({ stops, routes }: Timetable, wanted: readonly Stop[], patterns: readonly Pattern[]): Place[] {
  const places = new Map<StopIndex, Place>();
  for (const stop of wanted) {
    const { lat, lon, boardable } = stop;
    places.set(stop.index, {
      lat,
      lon,
      stop,
      isParent: !boardable,
      patterns: new Set(),
      neighbours: new Set(),
      headings: new Map(),
    });
  }
  for (const pattern of patterns) {
    const line = lineKey(routes[pattern.route]);
    const calls = pattern.stops.map((stop) => stops[stops[stop].station]);
    calls.forEach((call, i) => {
      const place = places.get(call.index);
      if (!place) return;
      const [before, after] = [calls[i - 1] ?? call, calls[i + 1] ?? call];
      place.patterns.add(pattern);
      place.neighbours.add(before.index).add(after.index);
      entryOf(place.headings, line, (): Heading[] => []).push(headingOf(before, after));
    });
  }
  return [...places.values()];
}

const sharedLines = (a: Place, b: Place): string[] => [...a.headings.keys()].filter((line) => b.headings.has(line));

export const shareLine = (a: Place, b: Place): boolean => sharedLines(a, b).length > 0;

export const shareTrip = (a: Place, b: Place): boolean => [...a.patterns].some((pattern) => b.patterns.has(pattern));

/** Whether each is served in one direction, and the other in the opposite one: by a line that they share, or else by all. */
export function faceEachOther(a: Place, b: Place): boolean {
  const areOpposed = (ours: readonly Heading[], theirs: readonly Heading[]): boolean =>
    ours.length * theirs.length > 0 && ours.every(([x, y]) => theirs.every(([u, v]) => x * u + y * v < 0));
  const lines = sharedLines(a, b);
  return lines.length > 0
    ? lines.some((line) => areOpposed(a.headings.get(line)!, b.headings.get(line)!))
    : areOpposed([...a.headings.values()].flat(), [...b.headings.values()].flat());
}
