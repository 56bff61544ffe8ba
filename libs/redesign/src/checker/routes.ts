import { firstStop, lastStop, SAME_PLACE_METRES, type Addition } from '#dispatch';
import type { UnmetLimit } from '#events';
import { metresBetween } from '#geo';
import type { Check, Submission } from './submission.js';

export const broken = (message: string): UnmetLimit => ({ limit: 'structure', shortfall: 1, message });

function faultOf({ problem: { driving } }: Submission, addition: Addition): string | undefined {
  const { timetable } = driving;
  const route = timetable.routes[addition.route];
  const ways = [addition.out, addition.back];
  if (route.mode !== 'bus') return 'is not on a bus line';
  if (ways.some((stops) => stops.length < (addition.kind === 'extension' ? 1 : 2))) return 'goes nowhere (Eq. 8)';
  if (ways.some((stops) => new Set(stops).size < stops.length)) return 'calls twice at one stop (Eq. 10-13)';
  if (ways.flat().some((stop) => !timetable.stops[stop].boardable || timetable.stops[stop].feed !== route.feed)) {
    return 'calls at a place that is not a stop of its feed';
  }
  if (addition.kind === 'shuttle') return addition.perHour > 0 ? undefined : 'has no bus (Eq. 15)';
  const courses = timetable.patternsOf(addition.route).map((pattern) => ({ pattern, timing: { arrivals: [], departures: [] } }));
  const isTerminal = (end: typeof firstStop): boolean =>
    courses.some((course) => driving.straightMetres(end(course), addition.terminal) <= SAME_PLACE_METRES);
  if (!isTerminal(firstStop) || !isTerminal(lastStop)) return 'does not start at a terminal of its line (Eq. 14)';
  return addition.share > 0 && addition.share <= 1 + 1e-9 ? undefined : 'has no bus, or more trips than its line (Eq. 15, 16)';
}

/** Eq. 8-16: each addition is one open path, from a terminal where it extends a line, and has buses. */
export const pathsAreSound: Check = (submission) => {
  const { additions } = submission.design;
  const name = ({ route }: Addition): string => submission.problem.driving.timetable.routes[route].name;
  const terminals = additions.flatMap((addition) =>
    addition.kind === 'extension' ? [`${addition.route} ${addition.terminal}`] : [],
  );
  return [
    ...additions.flatMap((addition) => {
      const fault = faultOf(submission, addition);
      return fault ? [broken(`The ${addition.kind} of line ${name(addition)} ${fault}.`)] : [];
    }),
    ...(new Set(terminals).size < terminals.length ? [broken('A terminal has two extensions (Eq. 8).')] : []),
  ];
};

/** Eq. 4-7 and 17-19 in the paper's own variables: one extension a node, a node near each station, and buses kept to their line. */
export const paperRulesHold: Check = ({ paper, problem: { settings, driving } }) => {
  if (!paper) return [];
  const unmet: UnmetLimit[] = [];
  for (const [station, node] of paper.nodes) {
    const serving = paper.design.additions.filter(({ out }) => node.stops.some((stop) => out.includes(stop)));
    const metres = Math.min(...node.stops.map((stop) => metresBetween(station, driving.timetable.stops[stop])));
    if (serving.length > 1) unmet.push(broken(`The stop for ${station.name} is on two extensions (Eq. 4).`));
    if (serving.length === 0)
      unmet.push({ limit: 'coverage', shortfall: 1, message: `No extension serves ${station.name} (Eq. 6).` });
    if (metres > settings.limits.stationWalkMetres && !node.stops.some((stop) => station.stops.includes(stop))) {
      unmet.push(broken(`The stop for ${station.name} is ${Math.round(metres)} m from it (Eq. 7).`));
    }
  }
  const added = paper.fleets.map(
    ({ usual, regular, extended }) => [...extended.values()].reduce((a, b) => a + b, regular) - usual,
  );
  if (added.some((buses) => buses < 0)) unmet.push(broken('A line gives buses to another (Eq. 18).'));
  const over = added.reduce((a, b) => a + b, 0) - settings.limits.extraBuses;
  if (over > 0)
    unmet.push({ limit: 'fleet', shortfall: over, message: `The lines take ${over} more buses than are spare (Eq. 19).` });
  return unmet;
};
