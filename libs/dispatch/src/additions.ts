import { endOf } from '#schedule';
import { HOUR, type EpochSeconds, type Seconds, type TimeWindow } from '#time';
import { courseThrough, durationOf, extended, firstStop, meetsTerminal, type Course, type Way } from './course.js';
import { additionId, type Extension, type Shuttle } from './design.js';
import type { Driving } from './driving.js';
import type { Working } from './working.js';

/** How much of what the design asks for runs at a time: 1 is all of it. */
export type Level = (time: EpochSeconds) => number;

export interface When {
  /** The times at which trains are missing. */
  readonly spans: readonly TimeWindow[];
  /** No changed trip leaves before this. */
  readonly notBefore: EpochSeconds;
}

export const within = (spans: readonly TimeWindow[], time: EpochSeconds): boolean =>
  spans.some(({ from, until }) => time >= from && time < until);

/** Says yes to the given share of the calls, as evenly as whole trips allow. */
export function evenShare(): (share: number) => boolean {
  let owed = 0.5;
  return (share) => {
    owed += share;
    if (owed < 1) return false;
    owed -= 1;
    return true;
  };
}

function extendWay(driving: Driving, workings: Working[], extension: Extension, way: Way, when: When, level: Level): void {
  const id = additionId(driving.timetable, extension);
  const atTerminal = (i: number): EpochSeconds => (way === 'out' ? endOf(workings[i]) : workings[i].start);
  const meeting = [...workings.keys()].filter(
    (i) => workings[i].pattern.route === extension.route && meetsTerminal(driving, workings[i], extension.terminal, way),
  );
  const takes = evenShare();
  for (const i of meeting.sort((a, b) => atTerminal(a) - atTerminal(b))) {
    const [working, time] = [workings[i], atTerminal(i)];
    if (!within(when.spans, time)) continue;
    const course = extended(driving, working, extension, way);
    const start = way === 'out' ? working.start : endOf(working) - durationOf(course);
    if (start < when.notBefore || !takes(extension.share * level(time))) continue;
    workings[i] = { ...working, ...course, start, fallback: working, additionIds: [...working.additionIds, id] };
  }
}

/** Extended trips keep their times at the line's own stops. */
export function withExtensions(
  driving: Driving,
  workings: readonly Working[],
  extensions: readonly Extension[],
  when: When,
  level: Level,
): Working[] {
  const result = [...workings];
  for (const extension of extensions) {
    for (const way of ['out', 'back'] as const) extendWay(driving, result, extension, way, when, level);
  }
  return result;
}

export function shuttleCourses(driving: Driving, shuttle: Shuttle): [out: Course, back: Course] {
  const through = (stops: Shuttle['out']): Course => {
    const { pattern, timing } = courseThrough(driving, shuttle.route, stops);
    return { pattern: { ...pattern, route: shuttle.signedAs ?? shuttle.route }, timing };
  };
  return [through(shuttle.out), through(shuttle.back)];
}

/** The mean number of buses in service on a shuttle. */
export function shuttleBuses(driving: Driving, shuttle: Shuttle): number {
  const [out, back] = shuttleCourses(driving, shuttle);
  return (shuttle.perHour * (durationOf(out) + durationOf(back))) / HOUR;
}

const DEPARTURE_STEP: Seconds = 5;

/** Each bus turns straight round at the far end. Both directions start with the span, or carry on from the `kept` trips. */
export function shuttleWorkings(
  driving: Driving,
  shuttle: Shuttle,
  when: When,
  level: Level,
  kept: readonly Working[],
): Working[] {
  const [out, back] = shuttleCourses(driving, shuttle);
  const additionIds = [additionId(driving.timetable, shuttle)];
  const turn = durationOf(out) + driving.rules.layover;
  const left = kept
    .filter((trip) => trip.additionIds[0] === additionIds[0] && firstStop(trip) === firstStop(out))
    .map(({ start }) => start);
  return when.spans.flatMap((span) => {
    const from = Math.max(span.from, when.notBefore);
    const departures = left.filter((start) => start >= from - Math.max(turn, HOUR) && start < from).sort((a, b) => a - b);
    if (departures.length === 0) departures.push(from - turn);
    let due = 0;
    for (let time = departures[departures.length - 1] + DEPARTURE_STEP; time < span.until; time += DEPARTURE_STEP) {
      due += (shuttle.perHour * level(Math.max(from, time + turn / 2)) * DEPARTURE_STEP) / HOUR;
      if (due < 1) continue;
      departures.push(time);
      due = 0;
    }
    return departures
      .flatMap((start) => [
        { ...out, start, additionIds },
        { ...back, start: start + turn, additionIds },
      ])
      .filter(({ start }) => start >= from && start < span.until);
  });
}
