import { entryOf } from '#collections';
import type { RailChange } from '#outages';
import { rewriteUpdate, type ForeignStop } from '#realtime';
import type { Route, ScheduledRun, StopIndex, Timetable, Trip } from '#schedule';
import { DAY, localDate, type EpochSeconds } from '#time';
import type { EncodedEntity } from '../encoded.js';
import { equipmentOfRoute } from '../rider-details.js';
import { getFeed, secondsOfClock } from '../service-days.js';
import { headsignAt } from '../trip-change.js';
import { isAddition, isDate, timeAt, tripsOf, type TheirUpdate } from './their-runs.js';

/** A train that the agency's update alone describes, by a list of stops and times. */
export interface ListedTrain {
  readonly source: TheirUpdate;
  readonly run: ScheduledRun;
  /** The update's stop for each call of the run. */
  readonly stops: readonly ForeignStop[];
}

const busStops = new WeakMap<Timetable, Set<StopIndex>>();

/** An agency's replacement buses may bear the rail line's id. They are known by their stops, where no train calls. */
function isBusStop(timetable: Timetable, stop: StopIndex): boolean {
  const stopsOf = (isRail: boolean): StopIndex[] =>
    timetable.routes
      .filter(({ mode }) => (mode === 'rail') === isRail)
      .flatMap(({ index }) => timetable.patternsOf(index).flatMap(({ stops }) => stops));
  const make = (): Set<StopIndex> => {
    const platforms = new Set(stopsOf(true));
    return new Set(stopsOf(false).filter((each) => !platforms.has(each)));
  };
  return entryOf(busStops, timetable, make).has(stop);
}

/** A trip of the route that calls at two of these stations in the same order. */
function findLike(timetable: Timetable, route: Route, stops: readonly StopIndex[]): Trip | undefined {
  const stations = stops.map((stop) => timetable.stationOf(stop));
  const pattern = timetable.patternsOf(route.index).find((each) => {
    const order = each.stops.map((stop) => stations.indexOf(timetable.stationOf(stop))).filter((position) => position >= 0);
    return order[0] < order[1];
  });
  return tripsOf(timetable, route).find((trip) => trip.pattern === pattern);
}

/** `routes` are those that it may be on. Where there are several, it is on one that serves all its stops. */
export function findListedTrain(
  timetable: Timetable,
  routes: readonly Route[],
  source: TheirUpdate,
  now: EpochSeconds,
): ListedTrain | undefined {
  const { update } = source;
  const [{ feed }] = routes;
  const details = update.read();
  const calls = details.stops.flatMap((stop) => {
    const index = timetable.findStop(feed, stop.stopId ?? '')?.index;
    const isTimed = Math.abs((timeAt(stop) ?? 0) - now) < 2 * DAY;
    return index === undefined || !isTimed || isBusStop(timetable, index) ? [] : { stop, index };
  });
  // A train with one stop left is taken to go from that stop to itself.
  if (calls.length === 1) calls.push(calls[0]);
  const serves = ({ index }: Route): boolean =>
    calls.every((call) => timetable.patternsOf(index).some(({ stops }) => stops.includes(call.index)));
  const route = update.routeId === undefined ? routes.find(serves) : routes[0];
  if (!route || calls.length === 0) return undefined;

  const stops = calls.map(({ stop }) => stop);
  const start = stops[0].departure?.time ?? timeAt(stops[0])!;
  const pattern = {
    route: route.index,
    stops: calls.map(({ index }) => index),
    canBoard: stops.map(({ relationship, noPickup }) => relationship !== 'SKIPPED' && !noPickup),
    canAlight: stops.map(({ relationship, noDropOff }) => relationship !== 'SKIPPED' && !noDropOff),
  };
  const timing = {
    arrivals: stops.map((stop) => Math.max(0, timeAt(stop)! - start)),
    departures: stops.map((stop) => (stop.departure?.time ?? timeAt(stop)!) - start),
  };
  const stated = update.directionId === 0 || update.directionId === 1 ? update.directionId : undefined;
  const trip: Trip = {
    ...equipmentOfRoute(timetable, route.index),
    ...{ feed, id: update.tripId ?? source.id, serviceId: '', headsign: details.headsign ?? '', pattern, timing },
    directionId: stated ?? findLike(timetable, route, pattern.stops)?.directionId,
    sequences: stops.map(({ stopSequence }, position) => stopSequence ?? position),
    callDetails: stops.map(() => ({ pickupType: 0, dropOffType: 0 })),
    startTimes: [],
  };
  const serviceDate = isDate(update.startDate) ? update.startDate! : localDate(start, getFeed(timetable, feed).timeZone);
  return {
    source,
    stops,
    run: { trip, pattern, timing, start, serviceDate, startTime: secondsOfClock(update.startTime ?? '') || 0 },
  };
}

/** The agency's update for the first part of the train. One that states its own stops leaves the others out. */
export function firstPart(timetable: Timetable, { source, stops, run }: ListedTrain, [part]: RailChange['parts']): EncodedEntity {
  const kept = new Set(part.map((position) => stops[position]));
  const statesStops = isAddition(source.update) || source.update.relationship === 'REPLACEMENT';
  const skipped = ({ stopId, stopSequence }: ForeignStop): ForeignStop[] =>
    statesStops ? [] : [{ stopId, stopSequence, relationship: 'SKIPPED' }];
  const id = `stopgap:theirs:${source.id}`;
  const headsign = headsignAt(timetable, run, part[part.length - 1]);
  return {
    id,
    bytes: rewriteUpdate(source, { id, headsign, stops: stops.flatMap((stop) => (kept.has(stop) ? stop : skipped(stop))) }),
  };
}
