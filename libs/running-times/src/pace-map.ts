import { entryOf } from '#collections';
import { metresBetween, type Point } from '#geo';
import type { Pattern, Run, StopIndex, Timetable, Timing } from '#schedule';
import type { Seconds } from '#time';

const CELL_METRES = 400;
/** The weight of a scheduled hop falls off as a Gaussian of this width, and is nothing beyond REACH cells. */
const WIDTH_CELLS = 2;
const REACH = 4;
/** The whole network's pace counts as much as this many metres of scheduled running on the spot. */
const PRIOR_METRES = 500;
/** The road between neighbouring stops, over the straight line. */
export const HOP_WINDING = 1.15;
/** Seconds a metre of road: at 50 km/h, and at the 23.5 km/h of the paper's Table 3 for an hour in which no bus runs. */
const QUICKEST_PACE = 3.6 / 50;
const USUAL_PACE = 3.6 / 23.5;
const METRES_PER_DEGREE = metresBetween({ lat: 0, lon: 0 }, { lat: 1, lon: 0 });
const COLUMNS = 2 ** 18;

interface Running {
  metres: number;
  seconds: Seconds;
}

const noRunning = (): Running => ({ metres: 0, seconds: 0 });

/** How fast the scheduled buses of one time of day move, place by place. */
export class PaceMap {
  /** Seconds a metre of road, over the whole network. */
  readonly meanPace: number;
  private readonly cells = new Map<number, Running>();
  private readonly paces = new Map<number, number>();
  private readonly hops = new Map<number, { seconds: Seconds; trips: number }>();

  /** `callSeconds` is what each scheduled call is taken to cost. A trip that passes the stop saves it. */
  constructor(
    private readonly timetable: Timetable,
    runs: readonly Run[],
    callSeconds: Seconds,
  ) {
    const counts = new Map<Pattern, Map<Timing, number>>();
    for (const { pattern, timing } of runs) {
      const timings = entryOf(counts, pattern, () => new Map<Timing, number>());
      timings.set(timing, (timings.get(timing) ?? 0) + 1);
    }
    const whole = noRunning();
    for (const [{ stops }, timings] of counts) {
      for (let call = 1; call < stops.length; call++) {
        const hop = entryOf(this.hops, this.keyOf(stops[call - 1], stops[call]), () => ({ seconds: 0, trips: 0 }));
        for (const [{ departures }, trips] of timings) {
          hop.seconds += trips * (departures[call] - departures[call - 1]);
          hop.trips += trips;
        }
      }
    }
    for (const [key, { seconds, trips }] of this.hops) {
      const [from, to] = [Math.floor(key / timetable.stops.length), key % timetable.stops.length].map((i) => timetable.stops[i]);
      const cells = this.cellsAlong(from, to);
      const [metres, moving] = [trips * metresBetween(from, to) * HOP_WINDING, seconds - trips * callSeconds];
      for (const running of [whole, ...cells.map((cell) => entryOf(this.cells, cell, noRunning))]) {
        const share = running === whole ? 1 : 1 / cells.length;
        running.metres += share * metres;
        running.seconds += share * moving;
      }
    }
    this.meanPace = whole.metres > 0 ? Math.max(QUICKEST_PACE, whole.seconds / whole.metres) : USUAL_PACE;
  }

  /** The mean time from departure to departure, where scheduled buses make this very hop. */
  findScheduled(from: StopIndex, to: StopIndex): Seconds | undefined {
    const hop = this.hops.get(this.keyOf(from, to));
    return hop && hop.seconds / hop.trips;
  }

  /** Seconds a metre of road, on average along the straight line. */
  paceBetween(from: Point, to: Point): number {
    const cells = this.cellsAlong(from, to);
    return cells.reduce((sum, cell) => sum + entryOf(this.paces, cell, () => this.paceAround(cell)), 0) / cells.length;
  }

  private paceAround(cell: number): number {
    let [metres, seconds] = [PRIOR_METRES, PRIOR_METRES * this.meanPace];
    for (let north = -REACH; north <= REACH; north++) {
      for (let east = -REACH; east <= REACH; east++) {
        const running = this.cells.get(cell + north * COLUMNS + east);
        if (!running) continue;
        const weight = Math.exp(-(north ** 2 + east ** 2) / WIDTH_CELLS ** 2);
        metres += weight * running.metres;
        seconds += weight * running.seconds;
      }
    }
    return Math.max(QUICKEST_PACE, seconds / metres);
  }

  private cellsAlong(from: Point, to: Point): number[] {
    const count = Math.ceil(metresBetween(from, to) / CELL_METRES) || 1;
    const origin = this.timetable.stops[0];
    const perDegree = METRES_PER_DEGREE / CELL_METRES;
    const eastward = perDegree * Math.cos((origin.lat * Math.PI) / 180);
    const cells: number[] = [];
    for (let step = 0.5; step < count; step++) {
      const north = (from.lat + ((to.lat - from.lat) * step) / count - origin.lat) * perDegree;
      const east = (from.lon + ((to.lon - from.lon) * step) / count - origin.lon) * eastward;
      cells.push(Math.round(north) * COLUMNS + Math.round(east));
    }
    return cells;
  }

  private keyOf(from: StopIndex, to: StopIndex): number {
    return from * this.timetable.stops.length + to;
  }
}
