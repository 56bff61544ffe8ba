import { NO_CHANGE, type Addition, type Design, type Stretch } from '#dispatch';
import type { StoredDesign } from '#events';
import type { BusNetwork } from '#redesign';
import type { RouteIndex, StopIndex, Timetable } from '#schedule';
import type { EpochSeconds } from '#time';

export type PhaseDesign = Omit<StoredDesign, 'sparesFrom' | 'later'>;
type Choices = Pick<StoredDesign, 'frequencies' | 'extensions' | 'shuttles'>;

/** A design in GTFS ids, which outlast the timetable's indexes. */
export function storeDesign({ routes, stops }: Timetable, design: Design): Choices {
  const routeOf = (index: RouteIndex): { feed: string; routeId: string } => ({
    feed: routes[index].feed,
    routeId: routes[index].id,
  });
  const stretchOf = ({
    route,
    out,
    back,
  }: Addition): StoredDesign['shuttles'][number] | Omit<StoredDesign['shuttles'][number], 'perHour'> => ({
    ...routeOf(route),
    out: out.map((stop) => stops[stop].id),
    back: back.map((stop) => stops[stop].id),
  });
  return {
    frequencies: [...design.frequencies].map(([route, frequency]) => ({ ...routeOf(route), frequency })),
    extensions: design.additions.flatMap((a) =>
      a.kind === 'extension' ? { ...stretchOf(a), terminal: stops[a.terminal].id, share: a.share } : [],
    ),
    shuttles: design.additions.flatMap((a) => (a.kind === 'shuttle' ? { ...stretchOf(a), perHour: a.perHour } : [])),
  };
}

/** The designs of a plan's phases, which are in order of time, as one. */
export function storeInTurn([first, ...later]: readonly StoredDesign[]): StoredDesign {
  return { ...first, later: later.map(({ sparesFrom: _sparesFrom, ...phase }) => phase) };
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

/** The parts of a stored design that still can be run: their stops exist, and their lines run and may be touched. */
export function restoreDesign(timetable: Timetable, buses: BusNetwork, stored: Choices | undefined): Design {
  if (!stored) return NO_CHANGE;
  const stretchOf = (
    part: Choices['shuttles'][number] | Choices['extensions'][number],
  ): (Stretch & { route: RouteIndex }) | undefined => {
    const route = timetable.findRoute(part.feed, part.routeId)?.index;
    const [out, back] = [part.out, part.back].map((ids) =>
      ids.flatMap((id): StopIndex | [] => timetable.findStop(part.feed, id)?.index ?? []),
    );
    return route !== undefined && out.length === part.out.length && back.length === part.back.length
      ? { route, out, back }
      : undefined;
  };
  const extensions = stored.extensions.flatMap((part): Addition | [] => {
    const [stretch, terminal] = [stretchOf(part), timetable.findStop(part.feed, part.terminal)?.index];
    const runs = stretch && terminal !== undefined && buses.findTerminal(stretch.route, terminal);
    return runs ? { kind: 'extension', ...stretch, terminal, share: part.share } : [];
  });
  const shuttles = stored.shuttles.flatMap((part): Addition | [] => {
    const stretch = stretchOf(part);
    return stretch ? { kind: 'shuttle', ...stretch, perHour: part.perHour } : [];
  });
  const frequencies = new Map(
    stored.frequencies.flatMap(({ feed, routeId, frequency }) => {
      const route = timetable.findRoute(feed, routeId)?.index;
      return route !== undefined && buses.lines.get(route)?.touchable ? [[route, frequency] as const] : [];
    }),
  );
  return frequencies.size + extensions.length + shuttles.length
    ? { frequencies, additions: [...extensions, ...shuttles] }
    : NO_CHANGE;
}
