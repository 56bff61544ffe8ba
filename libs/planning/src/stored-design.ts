import { addedStopsOf, courseOf, type Course } from '#blocking';
import type { Measure, StoredDesign } from '#events';
import type { StopIndex, Timetable } from '#schedule';
import { HOUR, MINUTE, type EpochSeconds } from '#time';

export type PhaseDesign = Omit<StoredDesign, 'sparesFrom' | 'edits' | 'later'>;
type Choices = Pick<StoredDesign, 'extensions' | 'shuttles'>;

/** The courses of a plan in GTFS ids, which outlast the timetable's indexes. */
export function storeDesign({ routes, stops }: Timetable, measures: readonly { course: Course; report?: Measure }[]): Choices {
  const choices: Choices = { extensions: [], shuttles: [] };
  for (const { course, report } of measures) {
    const { feed, id: routeId } = routes[course.route];
    const [out, back] = addedStopsOf(course).map((way) => way.map((stop) => stops[stop].id));
    if (course.kind === 'shuttle')
      choices.shuttles.push({ feed, routeId, out, back, perHour: report ? HOUR / MINUTE / report.headwayMinutes : 0 });
    else
      choices.extensions.push({
        feed,
        routeId,
        terminal: out[0],
        out: out.slice(1),
        back: back.slice(0, -1),
        start: back.at(-1),
        share: 1,
      });
  }
  return choices;
}

/** The designs of a plan's phases, which are in order of time, as one. */
export function storeInTurn([first, ...later]: readonly StoredDesign[]): StoredDesign {
  return { ...first, later: later.map(({ sparesFrom: _sparesFrom, edits: _edits, ...phase }) => phase) };
}

/** The design of the phase that holds at a time, else of the next to come, else of the last. */
export function designAt(stored: StoredDesign, time: EpochSeconds): PhaseDesign {
  const phases = [stored, ...(stored.later ?? [])];
  // A phase's spans run on into the next, which cuts them short.
  const endOf = (i: number): EpochSeconds =>
    Math.min(phases[i].spans.at(-1)?.until ?? -Infinity, phases[i + 1]?.spans[0]?.from ?? Infinity);
  const phase = phases.find((_, i) => time < endOf(i)) ?? phases[phases.length - 1];
  return { ...phase, basis: stored.basis && phase.basis };
}

/** The courses of a stored design whose route and stops the timetable still has. */
export function restoreCourses(timetable: Timetable, stored: Choices | undefined): Course[] {
  const restore = (kind: Course['kind'], part: { feed: string; routeId: string }, ...ways: string[][]): Course[] => {
    const route = timetable.findRoute(part.feed, part.routeId);
    const [out, back] = ways.map((ids) => ids.flatMap((id): StopIndex | [] => timetable.findStop(part.feed, id)?.index ?? []));
    const isWhole = [out, back].every(
      (way, i) => way.length === ways[i].length && way.length > 1 && way.every((stop, k) => stop !== way[k - 1]),
    );
    return route && isWhole ? [courseOf(kind, route.index, out, back)] : [];
  };
  return [
    ...(stored?.extensions ?? []).flatMap((part) =>
      restore('extension', part, [part.terminal, ...part.out], [...part.back, part.start ?? part.terminal]),
    ),
    ...(stored?.shuttles ?? []).flatMap((part) => restore('shuttle', part, part.out, part.back)),
  ];
}
