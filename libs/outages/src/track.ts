import FlatQueue from 'flatqueue';
import { entryOf } from '#collections';
import { metresBetween, pathMetres } from '#geo';
import type { Pattern, Route, StopIndex, Timetable } from '#schedule';
import { stationsCalledAt, type Station } from './stations.js';

/** How much longer than the straight line a stopping train's way may be, for an express to be taken to share it. */
const STOPPING_DETOUR = 2.5;
/** The same where no one train makes all the calls, which is weaker evidence. */
const PIECED_DETOUR = 1.25;

/**
 * The track of one or more rail routes, as far as their trips show it. GTFS lists calls, not track, so the stations
 * that an express passes are inferred from the trains that call there.
 */
export class Track {
  /** The longest pattern's stations first, then each branch. */
  readonly stations: readonly Station[];
  /** For each pattern, the stations that it calls at or passes. */
  readonly courses: readonly (readonly Station[])[];
  private readonly byStop: Map<StopIndex, Station>;
  private readonly byId = new Map<string, Station>();
  private readonly callLists: Station[][];
  private readonly ways = new Map<Station, Map<Station, readonly Station[]>>();
  private readonly next = new Map<Station, Set<Station>>();
  private readonly adjacent = new Map<Station, Set<Station>>();

  constructor(
    private readonly timetable: Timetable,
    routes: readonly Route[],
  ) {
    const patterns = routes.flatMap((route) => timetable.patternsOf(route.index)).sort((a, b) => b.stops.length - a.stops.length);
    this.byStop = stationsCalledAt(timetable, patterns);
    for (const [index, station] of this.byStop) this.byId.set(timetable.stops[index].id, station);
    this.callLists = patterns.map((pattern) => this.callsOf(pattern).filter((station, i, all) => station !== all[i - 1]));
    const hops = this.callLists.flatMap((calls) => calls.slice(1).map((to, i) => [calls[i], to] as const));
    // Short hops first, so that the track under a long one is known when it is looked for.
    for (const [from, to] of hops.sort((a, b) => metresBetween(...a) - metresBetween(...b))) this.lay(from, to);
    this.courses = this.callLists.map((calls) => this.along(calls));
    this.stations = [...new Set(this.courses.toSorted((a, b) => b.length - a.length).flat())];
  }

  /** The station of a platform or of a parent station. */
  findStation(stop: StopIndex): Station | undefined {
    return this.byStop.get(this.timetable.stops[stop].station);
  }

  findStationById(id: string): Station | undefined {
    return this.byId.get(id);
  }

  callsOf(pattern: Pattern): Station[] {
    return pattern.stops.map((stop) => this.findStation(stop)!);
  }

  neighboursOf(station: Station): Station[] {
    return [...(this.adjacent.get(station) ?? [])];
  }

  /** Whether the track ends here. A station where only some trains turn is no terminus. */
  isTerminus(station: Station): boolean {
    if (this.neighboursOf(station).length <= 1) return true;
    return this.courses.every((course) => !course.slice(course[0] === course.at(-1) ? 0 : 1, -1).includes(station));
  }

  /** The stations from one call of a train to its next, both included. A hop that no trip makes takes the shortest track. */
  way(from: Station, to: Station): readonly Station[] {
    if (from === to) return [from];
    return this.ways.get(from)?.get(to) ?? this.findPath(from, to) ?? this.findPath(to, from)?.reverse() ?? [from, to];
  }

  /** The stations that a train of the pattern calls at or passes. */
  courseOf(pattern: Pattern): Station[] {
    return this.along(this.callsOf(pattern));
  }

  /** Whether trains run from one station straight to the other. */
  leads(from: Station, to: Station): boolean {
    return this.next.get(from)?.has(to) ?? false;
  }

  /** The shortest way in the direction that trains run. */
  findPath(from: Station, to: Station): Station[] | undefined {
    const metres = new Map([[from, 0]]);
    const before = new Map<Station, Station>();
    const queue = new FlatQueue<Station>();
    for (let station: Station | undefined = from; station; station = queue.pop()) {
      if (station === to) {
        const path = [to];
        while (path[0] !== from) path.unshift(before.get(path[0])!);
        return path;
      }
      for (const next of this.next.get(station) ?? []) {
        const total = metres.get(station)! + metresBetween(station, next);
        if (total >= (metres.get(next) ?? Infinity)) continue;
        metres.set(next, total);
        before.set(next, station);
        queue.push(next, total);
      }
    }
    return undefined;
  }

  /** Finds the track under a hop, or else takes the hop for track. */
  private lay(from: Station, to: Station): readonly Station[] {
    if (from === to) return [from];
    const known = entryOf(this.ways, from, () => new Map<Station, readonly Station[]>());
    if (!known.has(to)) {
      // Patterns that contradict each other would otherwise send the search round for ever.
      known.set(to, [from, to]);
      const passed = this.passedBetween(from, to);
      if (passed)
        known.set(
          to,
          this.along(passed, (a, b) => this.lay(a, b)),
        );
      else this.link(from, to);
    }
    return known.get(to)!;
  }

  private along(calls: readonly Station[], way = this.way.bind(this)): Station[] {
    return [calls[0], ...calls.slice(1).flatMap((to, i) => way(calls[i], to).slice(1))];
  }

  private link(from: Station, to: Station): void {
    const add = (links: Map<Station, Set<Station>>, a: Station, b: Station): unknown =>
      entryOf(links, a, () => new Set<Station>()).add(b);
    add(this.next, from, to);
    add(this.adjacent, from, to);
    add(this.adjacent, to, from);
  }

  private passedBetween(from: Station, to: Station): Station[] | undefined {
    const straight = metresBetween(from, to);
    let best: Station[] | undefined;
    for (const calls of this.callLists) {
      const stretches = stretchesBetween(calls, from, to);
      // A train that takes both the hop and the long way between its ends is going round a ring.
      if (stretches.length > 1 && stretches.some((stretch) => stretch.length === 2)) return undefined;
      for (const stretch of stretches) {
        if (stretch.length > (best?.length ?? 2) && pathMetres(stretch) <= STOPPING_DETOUR * straight) best = stretch;
      }
    }
    if (best) return best;
    const pieced = this.findPath(from, to);
    return pieced && pieced.length > 2 && pathMetres(pieced) <= PIECED_DETOUR * straight ? pieced : undefined;
  }
}

/** Each run of calls from one of two stations to the other, written from `from` to `to` whichever way the train goes. */
export function stretchesBetween(calls: readonly Station[], from: Station, to: Station): Station[][] {
  const stretches: Station[][] = [];
  let last = -1;
  calls.forEach((station, i) => {
    if (station !== from && station !== to) return;
    if (last >= 0 && calls[last] !== station) {
      const stretch = calls.slice(last, i + 1);
      stretches.push(station === to ? stretch : stretch.reverse());
    }
    last = i;
  });
  return stretches;
}

const tracks = new WeakMap<Timetable, Map<string, Track>>();
const KEPT_TRACKS = 512;

export function trackOf(timetable: Timetable, routes: readonly Route[]): Track {
  const known = entryOf(tracks, timetable, () => new Map<string, Track>());
  const sorted = routes.toSorted((a, b) => a.index - b.index);
  const key = sorted.map((route) => route.index).join();
  if (known.size > KEPT_TRACKS) known.clear();
  return entryOf(known, key, () => new Track(timetable, sorted));
}
