import { durationOf, NO_CHANGE, shuttleCourses, type Design, type Shuttle } from '#dispatch';
import { HOUR } from '#time';
import type { Problem, Station } from '../problem.js';
import { shuttleRouteOf } from '../shuttle-route.js';
import { Sites } from '../sites.js';

/** A station with no platform in the buses' feed is served from the nearest bus stop, up to this far off. */
const FURTHEST_STOP_METRES = 1500;

/** The busiest corridor whole, then each other one's stations that are not yet served, from the junction before them. */
function coursesOf(problem: Problem): Station[][] {
  const served = new Set<Station>();
  return problem.corridors.flatMap(({ stations }) => {
    const first = stations.findIndex((station) => !served.has(station));
    const last = stations.findLastIndex((station) => !served.has(station));
    for (const station of stations) served.add(station);
    return first < 0 ? [] : [stations.slice(Math.max(0, first - 1), last + 2)];
  });
}

/** The usual practice: the spare buses shuttle along the closed stations, with each further bus where the headway is longest. */
export function replacementDesign(problem: Problem, spareBuses = problem.settings.limits.extraBuses): Design {
  const route = shuttleRouteOf(problem);
  if (!route) return NO_CHANGE;
  const sites = new Sites(problem);
  const shuttles = coursesOf(problem).flatMap((stations) => {
    const nodes = stations.flatMap(
      (station) => sites.platformOf(station, route.feed) ?? sites.nearest(station, route.feed, FURTHEST_STOP_METRES) ?? [],
    );
    const distinct = [...new Set(nodes)];
    if (distinct.length < 2) return [];
    const shuttle: Shuttle = { kind: 'shuttle', route: route.index, perHour: 0, ...sites.stretch(distinct) };
    const cycle = shuttleCourses(problem.driving, shuttle).reduce(
      (sum, course) => sum + durationOf(course) + problem.driving.rules.layover,
      0,
    );
    return [{ shuttle, cycle, buses: 0 }];
  });
  for (let bus = 0; bus < spareBuses && shuttles.length; bus++) {
    shuttles.reduce((a, b) => (b.cycle / (b.buses + 0.5) > a.cycle / (a.buses + 0.5) ? b : a)).buses++;
  }
  const running = shuttles.filter(({ buses }) => buses > 0);
  return {
    ...NO_CHANGE,
    additions: running.map(({ shuttle, cycle, buses }) => ({ ...shuttle, perHour: (buses * HOUR) / cycle })),
  };
}
