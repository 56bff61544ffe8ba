/**
 * Where the stops of a test timetable fall. Stops are spaced to fit the run times, at 30 km/h for rail and 18 km/h for buses.
 * The first line runs east from ORIGIN. A line with a stop that is placed, or that an earlier line has, runs straight out from
 * there, away from the first line. Any other runs east, 5 km further south than the last.
 */
import { moved, type Point } from '#geo';
import type { Line } from './timetable-text.js';

export const ORIGIN: Point = { lat: 47, lon: 2 };

interface Near {
  readonly anchor: string;
  readonly metres: number;
  readonly bearing: number;
}

/** By stop id. Other names are spots that no line serves. */
export type Places = Record<string, Near | Point>;

const BEARINGS = { north: 0, east: 90, south: 180, west: 270 };
const METRES_BETWEEN_LOOSE_LINES = 5000;
const metresPerSecond = (line: Line) => (line.type === 3 || line.type >= 700 ? 18 : 30) / 3.6;

/** `bearing` is a direction, or degrees clockwise from north. */
export function near(anchor: string, metres: number, bearing: number | keyof typeof BEARINGS = 'north'): Near {
  return { anchor, metres, bearing: typeof bearing === 'number' ? bearing : BEARINGS[bearing] };
}

function towards(from: Point, metres: number, bearing: number): Point {
  const radians = (bearing * Math.PI) / 180;
  return moved(from, metres * Math.sin(radians), metres * Math.cos(radians));
}

/** Metres along the line to each call. A blank time counts as two minutes on. */
function distancesAlong(line: Line): number[] {
  let seconds = 0;
  return line.calls.map((call) => (seconds = Number.isNaN(call.arrival) ? seconds + 120 : call.arrival) * metresPerSecond(line));
}

class Layout {
  readonly points = new Map<string, Point>();
  private looseLines = 0;

  constructor(private readonly places: Places) {}

  find(name: string): Point | undefined {
    const place = this.places[name];
    if (!this.points.has(name) && place) {
      const anchor = 'anchor' in place ? this.find(place.anchor) : place;
      if (anchor) this.points.set(name, 'anchor' in place ? towards(anchor, place.metres, place.bearing) : place);
    }
    return this.points.get(name);
  }

  /** True once none of the line's stops waits for a stop of another line. */
  isReady(line: Line): boolean {
    const stops = line.calls.map((call) => call.stop);
    const isSettled = (name: string): boolean => {
      const place = this.places[name];
      return this.find(name) !== undefined || (place ? 'anchor' in place && isSettled(place.anchor) : stops.includes(name));
    };
    return stops.every(isSettled);
  }

  place(line: Line): void {
    const stops = line.calls.map((call) => call.stop);
    const along = distancesAlong(line);
    const known = stops.flatMap((stop, i) => (this.find(stop) ? [i] : []));
    const isFirst = this.looseLines === 0;
    const start = known.length > 0 ? undefined : moved(ORIGIN, 0, -METRES_BETWEEN_LOOSE_LINES * this.looseLines);
    if (start || isFirst) this.looseLines++;
    stops.forEach((stop, i) => {
      if (this.points.has(stop) || stop in this.places) return;
      const [before, after] = [known.findLast((k) => k < i), known.find((k) => k > i)];
      if (start) this.points.set(stop, towards(start, along[i], BEARINGS.east));
      else if (before !== undefined && after !== undefined && stops[before] !== stops[after]) {
        const [from, to] = [this.points.get(stops[before])!, this.points.get(stops[after])!];
        const share = (along[i] - along[before]) / (along[after] - along[before] || 1);
        this.points.set(stop, { lat: from.lat + (to.lat - from.lat) * share, lon: from.lon + (to.lon - from.lon) * share });
      } else {
        const anchor = (before ?? after)!;
        const from = this.points.get(stops[anchor])!;
        const outwards = isFirst ? BEARINGS.east : from.lat < ORIGIN.lat - 1e-6 ? BEARINGS.south : BEARINGS.north;
        // A line that ends at its anchor comes in from outside; one that goes through it carries straight on.
        const isComingIn = !isFirst && known.includes(stops.length - 1);
        this.points.set(stop, towards(from, (along[i] - along[anchor]) * (isComingIn && i < anchor ? -1 : 1), outwards));
      }
    });
  }
}

/** The position of every stop, and of every other name in `places`. */
export function layOut(lines: readonly Line[], places: Places): Map<string, Point> {
  const layout = new Layout(places);
  const waiting = [...lines];
  while (waiting.length > 0) {
    const next = Math.max(
      0,
      waiting.findIndex((line) => layout.isReady(line)),
    );
    layout.place(waiting.splice(next, 1)[0]);
  }
  for (const name of Object.keys(places)) if (!layout.find(name)) throw new Error(`${name} is near a stop that no line has.`);
  return layout.points;
}
