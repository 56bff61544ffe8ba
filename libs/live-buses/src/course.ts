import type { NewTrip } from '#events';
import { metresBetween, type Point } from '#geo';
import type { Run, Timetable } from '#schedule';
import { MINUTE, type EpochSeconds, type Seconds } from '#time';
import { LOCATING } from './parameters.js';

/** The stops of one trip and its times there. A place on it is given as the time at which the bus is due at that place. */
export class Course {
  readonly end: EpochSeconds;

  private constructor(
    readonly stops: readonly Point[],
    readonly start: EpochSeconds,
    private readonly timing: Run['timing'],
  ) {
    this.end = start + timing.arrivals[stops.length - 1];
  }

  static ofRun({ stops }: Timetable, run: Run, start = run.start): Course {
    return new Course(
      run.pattern.stops.map((stop) => stops[stop]),
      start,
      run.timing,
    );
  }

  /** Undefined where the timetable no longer has its stops. */
  static ofNewTrip(timetable: Timetable, { feed, calls }: NewTrip): Course | undefined {
    const stops = calls.flatMap(({ stopId }) => timetable.findStop(feed, stopId) ?? []);
    if (stops.length < Math.max(2, calls.length)) return undefined;
    const start = calls[0].departure;
    return new Course(stops, start, {
      arrivals: calls.map(({ arrival }) => arrival - start),
      departures: calls.map(({ departure }) => departure - start),
    });
  }

  get lastStop(): Point {
    return this.stops[this.stops.length - 1];
  }

  /** When the bus is due at this point, or undefined if it is off the route. It needs no shape, since many feeds have none. */
  locate(point: Point, expected: EpochSeconds): EpochSeconds | undefined {
    const { stops, start, timing } = this;
    let [best, leastCost]: [EpochSeconds | undefined, number] = [undefined, Infinity];
    let after = metresBetween(stops[0], point);
    for (let hop = 1; hop < stops.length; hop++) {
      const [before, length] = [after, metresBetween(stops[hop - 1], stops[hop])];
      after = metresBetween(stops[hop], point);
      if (before + after > LOCATING.detour * length + LOCATING.slack) continue;
      const share = length === 0 ? 1 : Math.min(1, Math.max(0, (before ** 2 - after ** 2 + length ** 2) / (2 * length ** 2)));
      const leaves = start + timing.departures[hop - 1];
      let due = leaves + share * (start + timing.arrivals[hop] - leaves);
      // A bus that waits at a stop, or between two bays of one station, loses no time until it is due to leave.
      if (after <= LOCATING.atStop) {
        const earliest = length <= LOCATING.atStop ? leaves : due;
        const waitsUntil = start + timing.departures[hop];
        if (waitsUntil - earliest > MINUTE) due = Math.min(Math.max(expected, earliest), waitsUntil);
      }
      const cost = before + after - length + LOCATING.metresPerSecond * Math.abs(due - expected);
      if (cost < leastCost) [best, leastCost] = [Math.round(due), cost];
    }
    return best;
  }

  /** The first stop that lies beyond a place. */
  stopAfter(due: EpochSeconds): Point {
    return this.stops.find((_, call) => this.start + this.timing.arrivals[call] > due) ?? this.lastStop;
  }

  /** Whether a bus that was located at `due` has arrived. A loop's last stop is also its first. */
  isAtEnd(point: Point, due: EpochSeconds): boolean {
    const lastHop: Seconds = this.timing.departures[this.stops.length - 2];
    return due > this.start + lastHop && metresBetween(point, this.lastStop) <= LOCATING.atStop;
  }
}
