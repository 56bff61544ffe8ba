import type { FeedEntity, RiderAlert, StopTimeUpdate, TripUpdate } from '#realtime';
import type { Timetable, Trip } from '#schedule';
import { DAY } from '#time';
import { originOf, secondsOfClock } from './service-days.js';

/**
 * Finds what a journey planner would drop or misread. It reads finished entities and the timetable alone, so it does not
 * share a mistake with the code that made them. It remembers the trips that it has seen, so use one for each publication.
 */
export class Validator {
  private readonly instances = new Set<string>();

  constructor(private readonly timetable: Timetable) {}

  /** The first fault of each entity. A trip's shape must be among the entities, or in the timetable. */
  problemsIn(feed: string, entities: readonly FeedEntity[]): string[] {
    const shapeIds = entities.flatMap(({ shape }) => (shape ? [shape.shapeId] : []));
    return entities.flatMap(({ id, tripUpdate, shape, alert }) => {
      if (tripUpdate) return firstOf(`trip ${tripUpdate.trip.tripId}`, this.tripFaults(feed, tripUpdate, shapeIds));
      if (shape) return firstOf(`shape ${shape.shapeId}`, this.shapeFaults(feed, shape));
      return firstOf(`alert ${id}`, alert ? alertFaults(this.timetable, feed, alert) : ['is empty']);
    });
  }

  private *tripFaults(feed: string, update: TripUpdate, shapeIds: readonly string[]): Generator<string, void, void> {
    const { tripId, startDate, startTime } = update.trip;
    const instance = JSON.stringify(isAdded(update) ? [feed, tripId] : [feed, tripId, startDate, startTime]);
    if (this.instances.has(instance)) yield 'is updated twice';
    this.instances.add(instance);
    yield* updateFaults(this.timetable, feed, update);
    const shapeId = update.tripProperties?.shapeId;
    if (shapeId !== undefined && !shapeIds.includes(shapeId) && !this.timetable.findShape(feed, shapeId)) {
      yield `names unknown shape ${shapeId}`;
    }
  }

  private *shapeFaults(
    feed: string,
    { shapeId, encodedPolyline }: NonNullable<FeedEntity['shape']>,
  ): Generator<string, void, void> {
    if (this.timetable.findShape(feed, shapeId)) yield 'reuses an id of the timetable';
    // Each coordinate is some characters from "_" to "~" and then one from "?" to "^"; a point has two, and a path two points.
    const coordinates = /^[?-~]*[?-^]$/.test(encodedPolyline) ? encodedPolyline.replace(/[_-~]/g, '').length : 0;
    if (coordinates < 4 || coordinates % 2 === 1) yield 'is not a polyline of two points or more';
  }
}

function firstOf(subject: string, faults: Iterable<string>): string[] {
  for (const fault of faults) return [`${subject} ${fault}`];
  return [];
}

function isAdded({ trip }: TripUpdate): boolean {
  return trip.scheduleRelationship === 'NEW' || trip.scheduleRelationship === 'ADDED';
}

function* updateFaults(timetable: Timetable, feed: string, update: TripUpdate): Generator<string, void, void> {
  const { tripId, routeId, startDate } = update.trip;
  const trip = timetable.findTrip(feed, tripId);
  if (!timetable.findRoute(feed, routeId)) yield `names unknown route ${routeId}`;
  if (!/^\d{8}$/.test(startDate)) yield `has the start date "${startDate}"`;
  else if (isAdded(update)) yield* trip ? ['reuses an id of the timetable'] : addedFaults(timetable, feed, update);
  else yield* trip ? scheduledFaults(timetable, trip, update) : ['is not in the timetable'];
  yield* orderFaults(update.stopTimeUpdate);
}

function* addedFaults(timetable: Timetable, feed: string, update: TripUpdate): Generator<string, void, void> {
  const stops = update.stopTimeUpdate;
  if (update.trip.tripId === '') yield 'has no id';
  if (!update.tripProperties?.tripHeadsign) yield 'has no headsign';
  if (stops.length < 2) return yield 'has fewer than two stops';
  for (const [position, { stopId }] of stops.entries()) {
    const stop = timetable.findStop(feed, stopId);
    if (!stop) yield `calls at unknown stop ${stopId}`;
    else if (!stop.boardable) yield `calls at ${stopId}, which is a station and not a stop`;
    if (stopId === stops[position - 1]?.stopId) yield `calls at ${stopId} twice in a row`;
  }
  // OpenTripPlanner drops a trip that starts outside the two days from the origin of its service date.
  const start = (stops[0].arrival?.time ?? NaN) - originOf(timetable, feed, update.trip.startDate);
  if (!(start >= 0 && start < 2 * DAY)) yield `does not run on its service date ${update.trip.startDate}`;
}

function* scheduledFaults(timetable: Timetable, trip: Trip, update: TripUpdate): Generator<string, void, void> {
  const { routeId, startDate, startTime, scheduleRelationship } = update.trip;
  const seconds = startTime === undefined ? undefined : secondsOfClock(startTime);
  if (timetable.routes[trip.pattern.route].id !== routeId) yield `is not on route ${routeId}`;
  if (trip.frequency && startTime === undefined) yield 'is frequency-based and has no start time';
  if (!timetable.findRun(trip.feed, trip.id, startDate, seconds)) yield `does not run on ${startDate}`;
  if (scheduleRelationship === 'REPLACEMENT') return yield* addedFaults(timetable, trip.feed, update);
  const isGone = scheduleRelationship === 'CANCELED' || scheduleRelationship === 'DELETED';
  if (!isGone && update.stopTimeUpdate.length === 0) yield 'changes nothing';
  for (const { stopId, stopSequence } of update.stopTimeUpdate) {
    const stop = trip.pattern.stops[trip.sequences.indexOf(stopSequence)];
    if (timetable.stops[stop]?.id !== stopId) yield `does not call at ${stopId} with sequence ${stopSequence}`;
  }
}

function* orderFaults(stops: readonly StopTimeUpdate[]): Generator<string, void, void> {
  let [lastSequence, lastDeparture] = [-1, 0];
  for (const { stopId, stopSequence, arrival, departure, scheduleRelationship } of stops) {
    if (stopSequence <= lastSequence) yield `has a stop sequence that does not rise at ${stopId}`;
    lastSequence = stopSequence;
    if (scheduleRelationship === 'SKIPPED') continue;
    if (!arrival || !departure || !Number.isInteger(arrival.time) || !Number.isInteger(departure.time)) {
      return yield `lacks a time in whole seconds at ${stopId}`;
    }
    if (arrival.time <= lastDeparture || departure.time < arrival.time) yield `has times that do not rise at ${stopId}`;
    lastDeparture = departure.time;
  }
}

function* alertFaults(timetable: Timetable, feed: string, alert: RiderAlert): Generator<string, void, void> {
  if (alert.informedEntity.length === 0) yield 'concerns nothing';
  for (const { routeId, stopId } of alert.informedEntity) {
    if (!timetable.findRoute(feed, routeId)) yield `names unknown route ${routeId}`;
    if (stopId !== undefined && !timetable.findStop(feed, stopId)) yield `names unknown stop ${stopId}`;
  }
  for (const { translation } of [alert.headerText, alert.descriptionText]) {
    if (translation.length === 0 || translation.some(({ text }) => text.trim() === '')) yield 'has an empty text';
  }
  if (alert.activePeriod.some(({ start = 0, end = Infinity }) => start >= end)) yield 'ends before it starts';
}
