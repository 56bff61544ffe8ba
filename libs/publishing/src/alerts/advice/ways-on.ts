import { entryOf } from '#collections';
import { metresBetween, PointIndex } from '#geo';
import type { Station, Stop, StopIndex, Timetable } from '#schedule';
import type { EpochSeconds } from '#time';
import type { BusCall, BusTrip } from './buses.js';
import type { Stranding } from './stranded.js';

/** A bus is worth naming for a station if the walks at both ends come to less than this share of walking there. */
const WALKED_SHARE = 0.6;

export interface Departure {
  readonly time: EpochSeconds;
  /** The wanted stations that it stops near, or else the first one with trains. */
  readonly stations: readonly Station[];
  readonly isShuttle: boolean;
}

/** One bus line in one direction from one stop. */
export interface WayOn {
  readonly bus: string;
  readonly towards: string;
  readonly stop: StopIndex;
  readonly metres: number;
  /** `sent` runs off its line for the outage. `parallel` stops near wanted stations, and `feeder` near one with trains. */
  readonly kind: 'sent' | 'parallel' | 'feeder';
  readonly departures: Departure[];
}

const stopIndexes = new WeakMap<Timetable, PointIndex<Stop>>();

/** Which stops are within a walk of which stations, in a straight line. */
export class Walks {
  private readonly fromStation = new Map<Station, Map<StopIndex, number>>();
  private readonly fromStop = new Map<StopIndex, { station: Station; metres: number }[]>();

  constructor(timetable: Timetable, stations: Iterable<Station>, limit: number) {
    const stops = entryOf(stopIndexes, timetable, () => new PointIndex(timetable.stops.filter(({ boardable }) => boardable)));
    for (const station of new Set(stations)) {
      const near = stops.within(station, limit);
      this.fromStation.set(station, new Map(near.map(({ item, metres }) => [item.index, metres])));
      for (const { item, metres } of near) entryOf(this.fromStop, item.index, () => []).push({ station, metres });
    }
    for (const near of this.fromStop.values()) near.sort((a, b) => a.metres - b.metres);
  }

  stopsNear(station: Station): ReadonlyMap<StopIndex, number> {
    return this.fromStation.get(station) ?? new Map();
  }

  /** Nearest first. */
  stationsNear(stop: StopIndex): readonly { station: Station; metres: number }[] {
    return this.fromStop.get(stop) ?? [];
  }
}

/** Every bus that helps a rider away from this station, with its departures in order. `near` has the stops to board at. */
export function waysOn(
  stranding: Stranding,
  trips: readonly BusTrip[],
  walks: Walks,
  open: ReadonlySet<Station>,
  near = walks.stopsNear(stranding.station),
): WayOn[] {
  const { station, wanted, hasNoTrain } = stranding;
  const ways = new Map<string, WayOn>();
  for (const { route, calls, stretches } of trips) {
    const boarding = nearestCall(calls, near);
    if (boarding < 0) continue;
    const { stop, departure: time, headsign: towards } = calls[boarding];
    const metres = near.get(stop)!;
    const later = calls.slice(boarding + 1).filter(({ canAlight }) => canAlight);
    const reached = (among: ReadonlySet<Station>): Station[] =>
      later.flatMap((call) => {
        const nearest = walks.stationsNear(call.stop).find((each) => each.station === station || among.has(each.station));
        return nearest && metres + nearest.metres < WALKED_SHARE * metresBetween(station, nearest.station) ? nearest.station : [];
      });
    const parallel = [...new Set(reached(wanted))];
    const stations = parallel.length > 0 || !hasNoTrain ? parallel : reached(open).slice(0, 1);
    const leavesTheArea = hasNoTrain && later.some((call) => !near.has(call.stop));
    const isSent = stretches.some(({ last }) => boarding < last);
    if (stations.length === 0 && !(isSent && leavesTheArea)) continue;
    const kind = isSent ? 'sent' : parallel.length > 0 ? 'parallel' : 'feeder';
    const key = [route.name, towards, stop].join('\n');
    const known = ways.get(key) ?? { bus: route.name, towards, stop, metres, kind, departures: [] };
    known.departures.push({ time, stations, isShuttle: stretches.some((stretch) => stretch.kind === 'shuttle') });
    ways.set(key, kind === 'sent' ? { ...known, kind } : known);
  }
  for (const { departures } of ways.values()) departures.sort((a, b) => a.time - b.time);
  return [...ways.values()];
}

function nearestCall(calls: readonly BusCall[], near: ReadonlyMap<StopIndex, number>): number {
  let [best, shortest] = [-1, Infinity];
  for (const [position, { stop, canBoard }] of calls.entries()) {
    const metres = canBoard ? (near.get(stop) ?? Infinity) : Infinity;
    if (metres < shortest) [best, shortest] = [position, metres];
  }
  return best;
}
