import type { Block, Duty, Plan, RunRef } from '#events';
import type { Timetable } from '#schedule';
import type { EpochSeconds, Seconds } from '#time';

export interface OrderStop {
  readonly name: string;
  readonly time: EpochSeconds;
  /** The line does not call here on its timetable. */
  readonly isAdded: boolean;
}

/** One trip as a driver is told it. */
export interface Order {
  readonly kind: Duty['kind'] | 'cancelled';
  readonly line: string;
  readonly tripId: string;
  readonly headsign: string;
  /** The `block_id` in the timetable of this trip, or of the one that it replaces. */
  readonly timetableBlock?: string;
  readonly replaces: readonly string[];
  readonly start: EpochSeconds;
  readonly end: EpochSeconds;
  readonly from: string;
  readonly to: string;
  readonly delay: Seconds;
  readonly deadhead: Seconds;
  readonly stops: readonly OrderStop[];
  readonly streets: readonly string[];
}

export interface BusOrders extends Pick<Block, 'id' | 'operator'> {
  readonly isChanged: boolean;
  readonly orders: readonly Order[];
}

export interface DepotOrders {
  /** Those with a changed trip come first. */
  readonly buses: readonly BusOrders[];
  /** Departures that no bus makes. */
  readonly cancelled: readonly Order[];
}

export function depotOrders(timetable: Timetable, plan: Plan): DepotOrders {
  const buses = plan.buses.blocks.map(({ id, operator, duties }) => ({
    id,
    operator,
    isChanged: duties.some((duty) => duty.kind !== 'scheduled'),
    orders: duties.map((duty) => (duty.kind === 'new' ? newOrder : scheduledOrder)(timetable, plan, duty)),
  }));
  const cancelled = plan.buses.cancelled
    .filter((run) => run.replacedBy === undefined)
    .sort((a, b) => a.start - b.start)
    .map((run) => cancelledOrder(timetable, plan, run));
  return { buses: buses.sort((a, b) => Number(b.isChanged) - Number(a.isChanged)), cancelled };
}

function stopName(timetable: Timetable, feed: string, id: string): string {
  return timetable.findStop(feed, id)?.name || id;
}

function bareOrder(
  timetable: Timetable,
  { kind, feed, routeId, tripId, start, end, deadhead, fromStopId, toStopId }: Duty,
): Order {
  const line = timetable.findRoute(feed, routeId)?.name ?? routeId;
  const [from, to] = [fromStopId, toStopId].map((id) => stopName(timetable, feed, id));
  return { kind, line, tripId, headsign: to, replaces: [], start, end, from, to, delay: 0, deadhead, stops: [], streets: [] };
}

function scheduledOrder(timetable: Timetable, plan: Plan, duty: Duty): Order {
  const order = bareOrder(timetable, duty);
  const trip = timetable.findTrip(duty.feed, duty.tripId);
  if (!trip) return order;
  const retimed = plan.buses.retimed.find((run) => run.tripId === duty.tripId && run.start + run.delay === duty.start);
  const stops = trip.pattern.stops.map((stop, position) => ({
    name: timetable.stops[stop].name,
    time: duty.start + trip.timing.departures[position],
    isAdded: false,
  }));
  return { ...order, headsign: trip.headsign || order.to, timetableBlock: trip.blockId, delay: retimed?.delay ?? 0, stops };
}

function newOrder(timetable: Timetable, plan: Plan, duty: Duty): Order {
  const order = bareOrder(timetable, duty);
  const trip = plan.buses.added.find(({ id }) => id === duty.tripId);
  if (!trip) return order;
  const route = timetable.findRoute(trip.feed, trip.routeId);
  const patterns = route ? timetable.patternsOf(route.index) : [];
  const usualStops = new Set(patterns.flatMap((pattern) => pattern.stops.map((stop) => timetable.stops[stop].id)));
  const replaces = plan.buses.cancelled.filter((run) => run.replacedBy === trip.id).map((run) => run.tripId);
  return {
    ...order,
    headsign: trip.headsign,
    timetableBlock: replaces.length > 0 ? timetable.findTrip(trip.feed, replaces[0])?.blockId : undefined,
    replaces,
    stops: trip.calls.map(({ stopId, departure }) => ({
      name: stopName(timetable, trip.feed, stopId),
      time: departure,
      isAdded: !usualStops.has(stopId),
    })),
    streets: plan.buses.shapes.find(({ id }) => id === trip.shapeId)?.streets ?? [],
  };
}

function cancelledOrder(timetable: Timetable, plan: Plan, run: RunRef): Order {
  const stopIds = timetable.findTrip(run.feed, run.tripId)?.pattern.stops.map((stop) => timetable.stops[stop].id) ?? [''];
  const duty: Duty = { ...run, kind: 'scheduled', fromStopId: stopIds[0], toStopId: stopIds[stopIds.length - 1], deadhead: 0 };
  return { ...scheduledOrder(timetable, plan, duty), kind: 'cancelled', stops: [] };
}

/** Times to the minute, quickly: Luxon is too slow for every stop of every bus. */
export function timeFormats(timeZone: string): Record<'date' | 'clock', (time: EpochSeconds) => string> {
  const format = new Intl.DateTimeFormat('sv-SE', { dateStyle: 'short', timeStyle: 'short', timeZone });
  const texts = new Map<number, string[]>();
  const partsOf = (time: EpochSeconds): string[] => {
    const minute = Math.floor(time / 60);
    if (!texts.has(minute)) texts.set(minute, format.format(minute * 60_000).split(' '));
    return texts.get(minute)!;
  };
  return { date: (time) => partsOf(time)[0], clock: (time) => partsOf(time)[1] };
}
