/** Judges a published feed by what the operator meant. It uses neither the outage nor Stopgap's idea of stations and track. */
import { metresBetween, pathMetres } from '#geo';
import type { Route, Stop, Timetable } from '#schedule';
import type { TimeWindow } from '#time';
import { publishedTrains, type Call, type Train } from './published-trains.js';

/** A closure, as someone who looks at one trip's calls would give it. */
export interface Intent {
  readonly close: string;
  readonly window: TimeWindow;
  readonly routes: readonly Route[];
  /** The calls of that trip, and the first and last of them that close. Undefined for a whole line. */
  readonly segment?: { readonly stops: readonly Stop[]; readonly first: number; readonly last: number };
}

/** Whether two stops are one station. A test that made the network knows. */
export type SameStation = (a: Stop, b: Stop) => boolean;

const PLATFORM_METRES = 120;
/** A hop is taken to follow the closed track where that is no longer than this many times the straight line. */
const DIRECT = 1.25;

/** On a real network: the same parent; or, with none, a namesake nearby or the nearest stop of trains that never call here. */
export function asRidersSee(timetable: Timetable, routes: readonly Route[]): SameStation {
  const patterns = routes.flatMap(({ index }) => timetable.patternsOf(index));
  const platforms = [...new Set(patterns.flatMap(({ stops }) => stops))].map((stop) => timetable.stops[stop]);
  const nearestTo = (stop: Stop) =>
    platforms.filter((other) => other !== stop).sort((a, b) => metresBetween(stop, a) - metresBetween(stop, b))[0];
  return (a, b) => {
    if (a.station === b.station) return true;
    if (a.station !== a.index || b.station !== b.index || metresBetween(a, b) > 3 * PLATFORM_METRES) return false;
    if (a.name === b.name) return true;
    const shareTrain = patterns.some(({ stops }) => stops.includes(a.index) && stops.includes(b.index));
    return metresBetween(a, b) <= PLATFORM_METRES && !shareTrain && nearestTo(a) === b && nearestTo(b) === a;
  };
}

function faultsOfTrain({ id, route, calls }: Train, { routes, segment, window }: Intent, same: SameStation): string[] {
  if (!routes.includes(route)) return [];
  const holds = (from: number, until: number) => window.from <= from && until < window.until;
  const positionsOf = (stop: Stop) => [...segment!.stops.keys()].filter((i) => same(segment!.stops[i], stop));
  const isClosed = (stop: Stop) => !segment || positionsOf(stop).some((i) => segment.first <= i && i <= segment.last);
  const crosses = (a: Stop, b: Stop) => {
    const [from, to] = [positionsOf(a), positionsOf(b)];
    if (from.length !== 1 || to.length !== 1) return false;
    const [low, high] = [Math.min(from[0], to[0]), Math.max(from[0], to[0])];
    return (
      low < segment!.first &&
      segment!.last < high &&
      pathMetres(segment!.stops.slice(low, high + 1)) <= DIRECT * metresBetween(a, b)
    );
  };
  return calls.flatMap(({ stop, arrival, departure }, i) => {
    const before = calls[i - 1];
    if (holds(arrival, departure) && isClosed(stop)) return `${id} calls at ${stop.id} (${stop.name})`;
    const isCrossing = segment && before && holds(before.departure, arrival) && crosses(before.stop, stop);
    return isCrossing ? `${id} crosses the cut from ${before.stop.name} to ${stop.name}` : [];
  });
}

/** A profile may cancel a train of another line and publish it anew, but all its departures must remain. */
function lostOnOtherLines(trains: readonly Train[], { routes, window }: Intent): string[] {
  const others = trains.filter(({ route }) => !routes.includes(route));
  const keyOf = (route: Route, { stop, departure }: Call) => `route ${route.id} from ${stop.id} at ${departure}`;
  const kept = new Set(others.flatMap(({ route, calls }) => calls.map((call) => keyOf(route, call))));
  return others.flatMap(({ route, scheduled }) =>
    scheduled
      .slice(0, -1)
      .filter((call) => window.from <= call.departure && call.departure < window.until && !kept.has(keyOf(route, call)))
      .map((call) => `${keyOf(route, call)} is lost, and was not closed`),
  );
}

/** What is wrong with the trains in each profile of the files that `stopgap plan` writes. */
export function faultsIn(
  files: ReadonlyMap<string, Uint8Array | string>,
  timetable: Timetable,
  intent: Intent,
  same = asRidersSee(timetable, intent.routes),
): string[] {
  const { feed } = intent.routes[0];
  const profiles = [...files].filter(([name]) => name.startsWith(`${feed}.trip-updates`) && name.endsWith('.pb'));
  if (profiles.length === 0) return [`there are no trip updates for ${feed}`];
  return profiles.flatMap(([name, bytes]) => {
    const trains = publishedTrains(timetable, feed, bytes as Uint8Array, intent.window);
    const faults = [...trains.flatMap((train) => faultsOfTrain(train, intent, same)), ...lostOnOtherLines(trains, intent)];
    return faults.map((fault) => `${name}: ${fault}`);
  });
}
