import { entryOf, groupBy } from '#collections';
import type { Timetable } from '#schedule';
import type { EpochSeconds, Seconds } from '#time';
import { callOf, type BusRun } from './bus-runs.js';
import { Course } from './course.js';
import type { Identity } from './identity.js';
import { LOCATING, REPORTS } from './parameters.js';
import { isFresh, type Sighting } from './positions.js';
import type { Prediction } from './predictions.js';

/** What is known now of a trip of the timetable. */
export interface TripState {
  readonly run: BusRun;
  vehicle?: Identity;
  /** Behind the timetable. */
  delay?: Seconds;
  isCancelled?: boolean;
  isFull?: boolean;
  /** A vehicle or a prediction says that it is being driven now. */
  isReported?: boolean;
}

/** What is remembered of a trip from report to report. */
interface History {
  readonly end: EpochSeconds;
  course?: Course;
  delay?: Seconds;
  hasArrived?: boolean;
  /** A bus that was full at one stop left riders behind, whatever its load at the next. */
  wasFull?: boolean;
}

/** Joins positions and trip updates, trip by trip. */
export class ScheduledTrips {
  private readonly histories = new Map<string, History>();

  constructor(private readonly timetable: Timetable) {}

  /** Whether any vehicle or prediction has ever been on it. */
  wasReported({ key }: BusRun): boolean {
    return this.histories.has(key);
  }

  /** By the key of the run. */
  update(sightings: readonly Sighting[], predictions: readonly Prediction[], now: EpochSeconds): Map<string, TripState> {
    for (const [key, { end }] of this.histories) if (end < now - REPORTS.lookBack) this.histories.delete(key);
    const states = new Map<string, TripState>();
    const stateOf = (run: BusRun): TripState => entryOf(states, run.key, () => ({ run }));
    // Of two vehicles on one trip, the one that named it last has taken over.
    const onTrips = sightings.filter(({ latest }) => latest && now - latest.at <= REPORTS.layover);
    for (const sighting of onTrips.sort((a, b) => a.latest!.at - b.latest!.at)) {
      const { run } = sighting.latest!;
      const isReported = sighting.run !== undefined && isFresh(sighting, now);
      const history = this.historyOf(run);
      if (isReported) this.follow(run, history, sighting);
      const delay = isReported ? history.delay : undefined;
      Object.assign(stateOf(run), { vehicle: sighting, isReported, delay, isFull: history.wasFull });
    }
    const byId = groupBy(predictions.length > 0 ? sightings : [], ({ id }) => id);
    for (const { run, vehicle, delay, isCancelled } of predictions) {
      const isCurrent = run.start - now <= REPORTS.layover && now <= run.end + Math.max(0, delay ?? 0);
      if (isCancelled && run.end > now) stateOf(run).isCancelled = true;
      if (isCancelled || !isCurrent || (vehicle ?? delay) === undefined) continue;
      const state = stateOf(run);
      // Some agencies name the trip in the update alone, and give the position under the same vehicle id.
      const namesakes = (vehicle && byId.get(vehicle.id)) ?? [];
      const located = namesakes.length === 1 && !namesakes[0].latest ? namesakes[0] : undefined;
      Object.assign(state, { vehicle: state.vehicle ?? located ?? vehicle, delay: delay ?? state.delay });
      if (run.start > now) continue;
      state.isReported = true;
      this.historyOf(run);
    }
    return states;
  }

  private historyOf({ key, end }: BusRun): History {
    return entryOf(this.histories, key, () => ({ end }));
  }

  /** Many buses name their trip until the next begins, so the delay stands still once they have arrived. */
  private follow(run: BusRun, history: History, { at, point, report }: Sighting): void {
    history.wasFull ||= report.isFull;
    if (history.hasArrived || run.trip.frequency === 'headway') return;
    if (!point) {
      const call = callOf(this.timetable, run, report.stop);
      if (call < 0) return;
      history.delay = Math.max(0, at - run.start - run.timing.departures[call]);
      history.hasArrived = call === run.pattern.stops.length - 1;
      return;
    }
    const course = (history.course ??= Course.ofRun(this.timetable, run));
    const due = course.locate(point, at - (history.delay ?? 0));
    if (due === undefined) return;
    const hasLeft = at >= run.start && at - due >= LOCATING.earliest;
    history.delay = hasLeft ? at - due : Math.max(0, history.delay ?? 0);
    history.hasArrived = hasLeft && course.isAtEnd(point, due);
  }
}
