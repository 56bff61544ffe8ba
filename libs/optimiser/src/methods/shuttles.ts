import type { Course, Offer } from '#blocking';
import { staffedAnew } from '../buses/staffing.js';
import type { Solution } from '../evaluator.js';
import type { Model } from '../model.js';
import { addBus, dropBus, moveBus, shiftOrder, swapBus } from '../operators/buses.js';
import { OUTLINE } from '../parameters.js';
import type { GapStation } from '../problem.js';
import type { Search } from '../search.js';

/** A shuttle for the busiest corridor, then for each other one's stations that are not yet served, from the junction before them. */
function plainShuttles({ problem, shuttleRoutes: [route], sites }: Model): Course[] {
  const served = new Set<GapStation>();
  return (route ? problem.corridors : []).flatMap((stations) => {
    const [first, last] = [
      stations.findIndex((station) => !served.has(station)),
      stations.findLastIndex((station) => !served.has(station)),
    ];
    for (const station of stations) served.add(station);
    const calls = new Set(
      stations.slice(Math.max(0, first - 1), last + 2).flatMap((station) => sites.atStation(station, route.feed) ?? []),
    );
    return first < 0 || calls.size < 2 ? [] : [sites.courseOf({ route: route.index, sites: [...calls] })];
  });
}

/** The usual practice: the spare buses shuttle along the closed stations, with each further bus where the headway is longest. */
export function replacementSolution({ toolkit: { model, offers } }: Search): Solution {
  const { scheduler, limits } = model.problem;
  const shuttles = plainShuttles(model).map((course) => ({
    course,
    cycle: scheduler.cycleOf(course, scheduler.spans[0].from),
    buses: [] as Offer[],
  }));
  const spares = offers.spells.filter(({ vehicle }) => vehicle.kind === 'spare');
  for (const spell of shuttles.length > 0 ? spares.slice(0, limits.extraBuses) : []) {
    const shuttle = shuttles.reduce((a, b) => (b.cycle / (b.buses.length + 0.5) > a.cycle / (a.buses.length + 0.5) ? b : a));
    if (offers.mayRun(spell, shuttle.course)) shuttle.buses.push({ spell, first: 0, next: 0 });
  }
  return shuttles
    .map(({ course, buses }) => ({ course, orders: scheduler.ordersOf(course, buses) }))
    .filter(({ orders }) => orders.length > 0);
}

/** What agencies do when the spares are too few: the same shuttles, also with buses pulled from the lines that miss them least. */
export function pulledSolution(search: Search): Solution {
  const { toolkit, evaluator } = search;
  const courses = plainShuttles(toolkit.model);
  const outlines = courses.map((course) => ({ itinerary: toolkit.model.sites.itineraryOf(course), buses: OUTLINE.trialBuses }));
  const nothing = evaluator.evaluate([]);
  const start = [evaluator.evaluate(replacementSolution(search)), staffedAnew(toolkit, evaluator, outlines, nothing)]
    .filter(({ extraKmPerHour }) => evaluator.limits.allowAddedKilometres || extraKmPerHour <= 0)
    .reduce((a, b) => (b.score > a.score ? b : a), nothing);
  const operators = [addBus, dropBus, swapBus, moveBus, shiftOrder];
  return search.improve(start.solution, { evaluations: search.budgetOf('pulled'), operators, isCold: true }).solution;
}
