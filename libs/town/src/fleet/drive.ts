import { metresBetween, pathMetres, type Point } from '#geo';
import type { TripDescriptor } from '#realtime';
import type { EpochSeconds, Seconds } from '#time';

/** One trip, as a simulated bus drives it. */
export interface Drive {
  /** What the bus reports meanwhile. */
  readonly trip?: TripDescriptor;
  readonly calls: readonly { readonly stop: Point; readonly arrival: EpochSeconds; readonly departure: EpochSeconds }[];
  /** The way from each call to the next. */
  readonly hops: readonly (readonly Point[])[];
}

/** The pace of a deadhead over the straight line, unless the next trip needs a quicker one. */
const SECONDS_PER_METRE: Seconds = 0.16;
/** A stop lies this near to its place on a shape. */
const BESIDE_METRES = 60;

export const startOf = ({ calls }: Drive): EpochSeconds => calls[0].departure;
export const arrivalOf = ({ calls }: Drive): EpochSeconds => calls[calls.length - 1].arrival;

/** Cuts a shape at the stops. Where it does not pass them, the bus goes straight. */
export function hopsAlong(stops: readonly Point[], shape: readonly Point[] = []): Point[][] {
  let from = 0;
  return stops.slice(1).map((stop, i) => {
    let to = shape.findIndex((point, vertex) => vertex >= from && metresBetween(point, stop) <= BESIDE_METRES);
    if (to < 0) return [stops[i], stop];
    while (to + 1 < shape.length && metresBetween(shape[to + 1], stop) < metresBetween(shape[to], stop)) to++;
    const between = metresBetween(shape[from], stops[i]) <= BESIDE_METRES ? shape.slice(from + 1, to) : [];
    from = to;
    return [stops[i], ...between, stop];
  });
}

function along(path: readonly Point[], from: EpochSeconds, until: EpochSeconds, time: EpochSeconds): Point {
  let metres = time >= until ? Infinity : (pathMetres(path) * Math.max(0, time - from)) / (until - from);
  for (let i = 1; i < path.length; i++) {
    const [a, b] = [path[i - 1], path[i]];
    const length = metresBetween(a, b);
    if (metres < length)
      return { lat: a.lat + ((b.lat - a.lat) * metres) / length, lon: a.lon + ((b.lon - a.lon) * metres) / length };
    metres -= length;
  }
  return path[path.length - 1];
}

export function placeOn({ calls, hops }: Drive, time: EpochSeconds): Point {
  const next = calls.findIndex(({ arrival }) => arrival > time);
  if (next <= 0) return calls.at(next)!.stop;
  return along(hops[next - 1], calls[next - 1].departure, calls[next].arrival, time);
}

/** The bus leaves for its next trip at once, and waits there. */
export function placeBetween(before: Drive, next: Drive, time: EpochSeconds): Point {
  const path = [before.calls[before.calls.length - 1].stop, next.calls[0].stop];
  const leaves = arrivalOf(before);
  return along(path, leaves, Math.min(startOf(next), leaves + pathMetres(path) * SECONDS_PER_METRE), time);
}
