import { entryOf } from '#collections';
import { metresBetween, type Point } from '#geo';
import type { RouteIndex, StopIndex, Timetable, Timing } from '#schedule';
import type { PlanningSettings } from '#settings';
import type { Roads } from '#streets';
import { HOUR, type EpochSeconds, type Seconds } from '#time';
import { HOP_WINDING, PaceMap } from './pace-map.js';

/** Stops this close together are one place: a bus that arrives at one can leave from the other after its layover. */
export const SAME_PLACE_METRES = 200;

const LONG_HOP_METRES = 1600;
const SHORTEST_HOP: Seconds = 15;
/** A scheduled bus halts at about this share of its stops, so that is the share of the dwell that an express saves at each. */
const HALTING_SHARE = 2 / 3;
/** The road over the straight line, for estimates that must not wait for the map. */
const ROUGH_DETOUR = 1.3;
/** A service that runs for months forgets the hours that it has left behind. */
const MOST_HOURS = 72;

interface Hour {
  readonly paces: PaceMap;
  readonly seconds: Map<number, Seconds>;
}

/** How long a bus needs from stop to stop at a time of day: for new hops, deadheads and the search alike. */
export class RunningTimes {
  readonly timetable: Timetable;
  readonly roads: Roads;
  readonly hasRoadMap: boolean;
  private readonly hours = new Map<number, Hour>();
  private readonly busRoutes: ReadonlySet<RouteIndex>;
  private readonly roadMetres = new Map<number, number>();
  private expected: readonly StopIndex[] = [];

  constructor(
    { timetable, roads, hasRoadMap }: Pick<RunningTimes, 'timetable' | 'roads' | 'hasRoadMap'>,
    readonly bus: PlanningSettings['bus'],
  ) {
    [this.timetable, this.roads, this.hasRoadMap] = [timetable, roads, hasRoadMap];
    this.busRoutes = new Set(timetable.routes.filter(({ mode }) => mode === 'bus').map(({ index }) => index));
  }

  /** Names the stops that will be driven to. One search of the road map then serves all of them. */
  expect(stops: readonly StopIndex[]): void {
    this.expected = stops;
  }

  /** By road. */
  metres(from: StopIndex, to: StopIndex): number {
    const known = this.roadMetres.get(this.keyOf(from, to));
    if (known !== undefined) return known;
    const { stops } = this.timetable;
    const ends = [to, ...this.expected.filter((end) => !this.roadMetres.has(this.keyOf(from, end)))];
    const [row] = this.roads.distances(
      [stops[from]],
      ends.map((end) => stops[end]),
    );
    ends.forEach((end, i) => this.roadMetres.set(this.keyOf(from, end), row[i]));
    return row[0];
  }

  /** With riders, from leaving one stop to reaching the next. A hop that the timetable runs keeps its scheduled time. */
  hop(from: StopIndex, to: StopIndex, time: EpochSeconds): Seconds {
    const scheduled = this.hourOf(time).paces.findScheduled(from, to);
    const { speedKmh, dwellSeconds } = this.bus;
    // A calibrated trip loses as much at each call as the scheduled buses do, part of it on the way.
    const call = speedKmh === 'calibrated' ? HALTING_SHARE * dwellSeconds : dwellSeconds;
    return Math.max(SHORTEST_HOP, Math.round((scheduled ?? this.drive(from, to, time) + call) - dwellSeconds));
  }

  deadhead(from: StopIndex, to: StopIndex, time: EpochSeconds): Seconds {
    const { stops } = this.timetable;
    return metresBetween(stops[from], stops[to]) <= SAME_PLACE_METRES ? 0 : this.drive(from, to, time);
  }

  /** Seconds for each metre of straight line, whatever the place: good enough to tell near from far. */
  roughPace(time: EpochSeconds): number {
    return ROUGH_DETOUR * this.meanPace(time);
  }

  /** Seconds for each metre of road, over the whole network. */
  meanPace(time: EpochSeconds): number {
    return this.bus.speedKmh === 'calibrated' ? this.hourOf(time).paces.meanPace : 3.6 / this.bus.speedKmh;
  }

  /** A trip through the stops that starts at about this time. */
  timing(stops: readonly StopIndex[], time: EpochSeconds): Timing {
    const [arrivals, departures] = [[0], [0]];
    for (let call = 1; call < stops.length; call++) {
      arrivals.push(departures[call - 1] + this.hop(stops[call - 1], stops[call], time));
      departures.push(arrivals[call] + (call < stops.length - 1 ? this.bus.dwellSeconds : 0));
    }
    return { arrivals, departures };
  }

  /** The layover that follows new work of this length. */
  recovery(seconds: Seconds): Seconds {
    return Math.max(this.bus.layoverSeconds, Math.round(seconds * this.bus.recoveryShare));
  }

  private drive(from: StopIndex, to: StopIndex, time: EpochSeconds): Seconds {
    const { paces, seconds } = this.hourOf(time);
    return entryOf(seconds, this.keyOf(from, to), () => {
      const [here, there]: Point[] = [this.timetable.stops[from], this.timetable.stops[to]];
      const metres = this.metres(from, to);
      if (this.bus.speedKmh !== 'calibrated') return Math.round((metres * 3.6) / this.bus.speedKmh);
      // With no map, a hop as short as the scheduled ones winds as they do, and only a long one by the whole detour factor.
      const straight = metresBetween(here, there);
      const long = this.hasRoadMap ? 1 : Math.min(1, straight / LONG_HOP_METRES);
      return Math.round((long * metres + (1 - long) * straight * HOP_WINDING) * paces.paceBetween(here, there));
    });
  }

  /** Each hour of the clock learns from the buses of that hour and of half an hour on either side. */
  private hourOf(time: EpochSeconds): Hour {
    const hour = Math.floor(time / HOUR);
    const known = this.hours.get(hour);
    if (known) return known;
    if (this.hours.size >= MOST_HOURS) this.hours.clear();
    const runs = this.timetable.runsDuring({ from: (hour - 0.5) * HOUR, until: (hour + 1.5) * HOUR }, this.busRoutes);
    const learnt = { paces: new PaceMap(this.timetable, runs, HALTING_SHARE * this.bus.dwellSeconds), seconds: new Map() };
    this.hours.set(hour, learnt);
    return learnt;
  }

  private keyOf(from: StopIndex, to: StopIndex): number {
    return from * this.timetable.stops.length + to;
  }
}
