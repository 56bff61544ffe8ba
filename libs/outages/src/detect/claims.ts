import type { Selector } from '#realtime';
import { modeOf, plainName, type Route, type Timetable } from '#schedule';
import { clockTime } from '#time';
import type { Claim, ListedTrip } from './model.js';
import { railIndexOf } from './rail-index.js';

/** The claims of a selector, or why it has none. */
type Resolved = Claim[] | 'unknown-ids' | 'not-rail';

const TRAVEL = ['BOARD', 'EXIT', 'RIDE'];

/** Looks a selector's ids up in the given feeds. All of its fields apply together. */
export function resolveSelector(timetable: Timetable, feeds: readonly string[], selector: Selector): Resolved {
  const { activities, otherFields, directionId } = selector;
  if (activities?.length && !activities.some((activity) => TRAVEL.includes(activity))) return 'not-rail';
  const resolved = resolveIds(timetable, feeds, selector);
  if (typeof resolved === 'string') return resolved;
  const isEnd = activities?.includes('RIDE') && !(activities.includes('BOARD') && activities.includes('EXIT'));
  const doubt = otherFields && `A selector has the field "${otherFields[0]}", which may narrow it.`;
  return resolved.map((claim) => Object.assign(claim, { directionId, isEnd, doubt: claim.doubt ?? doubt }));
}

function resolveIds(timetable: Timetable, feeds: readonly string[], selector: Selector): Resolved {
  const { routeId, trip, stopId } = selector;
  if (trip && (trip.tripId ?? trip.startTime) === undefined) {
    const ofRoute = resolveIds(timetable, feeds, { ...selector, trip: undefined });
    return inDoubt(ofRoute, 'It names a route inside a trip, and no trip of it.');
  }
  if (routeId !== undefined || trip) {
    const resolved = resolveRoute(timetable, feeds, selector);
    return resolved === 'unknown-ids' && routeId !== undefined && !trip
      ? guessRoute(timetable, feeds, selector, routeId)
      : resolved;
  }
  // With no route to take the mode from, route_type is all that tells a station's buses from its trains.
  if (selector.routeType !== undefined && modeOf(selector.routeType) !== 'rail') return 'not-rail';
  return stopId === undefined ? resolveNetwork(timetable, feeds, selector) : resolveStop(timetable, feeds, selector, stopId);
}

function inDoubt(resolved: Resolved, doubt: string): Resolved {
  return typeof resolved === 'string' ? resolved : resolved.map((claim) => ({ ...claim, doubt: claim.doubt ?? doubt }));
}

/** A route id that the timetable lacks may be the line's name, or an id of an older timetable beside a stop that is still there. */
function guessRoute(timetable: Timetable, feeds: readonly string[], selector: Selector, routeId: string): Resolved {
  const named = (railIndexOf(timetable).routesCalled.get(plainName(routeId)) ?? []).filter(({ feed }) => feeds.includes(feed));
  const doubt = `The route "${routeId}" is not in the timetable.`;
  const claims = named.flatMap(({ id, feed }) => {
    const resolved = resolveRoute(timetable, [feed], { ...selector, routeId: id });
    return typeof resolved === 'string' ? [] : resolved;
  });
  if (named.length > 0) return claims.length > 0 ? inDoubt(claims, doubt) : 'not-rail';
  if (selector.stopId === undefined) return 'unknown-ids';
  const atStop = inDoubt(resolveIds(timetable, feeds, { ...selector, routeId: undefined }), doubt);
  return typeof atStop === 'string' ? atStop : atStop.map((claim) => ({ ...claim, via: 'route' }));
}

function resolveRoute(timetable: Timetable, feeds: readonly string[], selector: Selector): Resolved {
  const { routeId, trip, stopId } = selector;
  const found = feeds.flatMap((feed) => {
    const scheduled = trip?.tripId === undefined ? undefined : timetable.findTrip(feed, trip.tripId);
    if (scheduled) return timetable.routes[scheduled.pattern.route];
    return (routeId === undefined ? undefined : timetable.findRoute(feed, routeId)) ?? [];
  });
  if (found.length === 0) return 'unknown-ids';
  const routes = narrow(found, [
    (route) => timetable.patternsOf(route.index).length > 0,
    (route) => route.id === routeId,
    (route) => route.agencyId === selector.agencyId,
    (route) => stopId !== undefined && timetable.findStop(route.feed, stopId) !== undefined,
    (route) => route.type === selector.routeType,
  ]);
  const claims = routes
    .filter((route) => route.mode === 'rail')
    .map((route): Claim => {
      const stop = stopId === undefined ? undefined : timetable.findStop(route.feed, stopId);
      const missing = stopId !== undefined && !stop ? `The stop "${stopId}" is not in the timetable.` : undefined;
      const doubt = routes.length > 1 ? sharedId(route.id) : missing;
      if (!trip) return { route, via: 'route', stop, doubt };
      const tripKey = JSON.stringify([trip.tripId, trip.startDate, trip.startTime]);
      return { route, via: 'trip', stop, doubt, tripKey, trip: findTrip(timetable, route, selector) };
    });
  return claims.length > 0 ? claims : 'not-rail';
}

/** By its id, or by route, direction and start, which is the specification's other way to name a trip. */
export function findTrip(timetable: Timetable, route: Route, { trip: named, directionId }: Selector): ListedTrip | undefined {
  const startDate = named?.startDate?.replaceAll('-', '');
  const startTime = named?.startTime?.padStart(8, '0');
  const candidates =
    named?.tripId === undefined
      ? (railIndexOf(timetable).tripsOf.get(route.index) ?? []).filter(
          (trip) =>
            trip.directionId === directionId &&
            trip.startTimes.some(
              (time) =>
                clockTime(time) === startTime &&
                startDate !== undefined &&
                timetable.findRun(route.feed, trip.id, startDate, time),
            ),
        )
      : [timetable.findTrip(route.feed, named.tripId)];
  const [trip] = candidates;
  return trip && candidates.length === 1 ? { trip, startDate, startTime: trip.frequency && startTime } : undefined;
}

function resolveStop(timetable: Timetable, feeds: readonly string[], { agencyId }: Selector, stopId: string): Resolved {
  const stops = feeds.flatMap((feed) => timetable.findStop(feed, stopId) ?? []);
  if (stops.length === 0) return 'unknown-ids';
  const { routesAt, agencyIds } = railIndexOf(timetable);
  const hasAgency = agencyId !== undefined && agencyIds.has(agencyId);
  const claims = stops.flatMap((stop) => {
    const isShared = !hasAgency && stops.some((other) => other.name !== stop.name);
    return [...(routesAt.get(stop.index) ?? [])]
      .filter((route) => !hasAgency || route.agencyId === agencyId)
      .map((route): Claim => ({ route, via: 'stop', stop, doubt: isShared ? sharedId(stopId) : undefined }));
  });
  return claims.length > 0 ? claims : 'not-rail';
}

function resolveNetwork(timetable: Timetable, feeds: readonly string[], { agencyId, routeType }: Selector): Resolved {
  if (agencyId === undefined && routeType === undefined) return 'unknown-ids';
  // A feed with one agency need not give it an id.
  const routes = timetable.routes.filter(
    (route) => feeds.includes(route.feed) && [route.agencyId, undefined].includes(route.agencyId === '' ? undefined : agencyId),
  );
  if (routes.length === 0) return 'unknown-ids';
  const rail = narrow(
    routes.filter((route) => route.mode === 'rail'),
    [(route) => route.type === routeType],
  );
  const doubt = 'It names an agency or a mode, but no route or stop.';
  return rail.length > 0 ? rail.map((route) => ({ route, via: 'network', doubt })) : 'not-rail';
}

/** Applies each test in turn, but for one that would leave nothing. */
function narrow(routes: Route[], tests: readonly ((route: Route) => boolean)[]): Route[] {
  return tests.reduce((left, test) => (left.length > 1 && left.some(test) ? left.filter(test) : left), routes);
}

function sharedId(id: string): string {
  return `Several GTFS feeds use the id "${id}"; the setting alerts.feed says which one the alerts mean.`;
}
