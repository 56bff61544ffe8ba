import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import bindings from 'gtfs-realtime-bindings';
import { planSchema, type Block, type BusChanges, type NewTrip, type Outage, type Period, type Plan, type RunRef } from '#events';
import { outageFromClosure, parseClosure } from '#outages';
import { Publication, type EncodedEntity, type Profile, type Situation } from '#publishing';
import { encodeHeader } from '#realtime';
import { endOf, type Timetable } from '#schedule';
import { publishingSchema } from '#settings';
import { at, DATE, during, FEED, ZONE } from '#testing/timetable';
import { formatLocal, type TimeWindow } from '#time';

export const { FeedMessage } = bindings.transit_realtime;
export const defaults = publishingSchema.parse({});

export function closed(timetable: Timetable, text: string, period: Period, more: { passThrough?: boolean } = {}): Outage {
  return outageFromClosure(timetable, { ...parseClosure(timetable, text), ...more }, period);
}

/** Adds columns to a table of a generated feed. `valuesOf` is given the cells of each row. */
export function addColumns(folder: string, table: string, names: string, valuesOf: (cells: string[]) => string): string {
  const [header, ...rows] = readFileSync(join(folder, table), 'utf8').trim().split(/\r?\n/);
  writeFileSync(
    join(folder, table),
    [`${header},${names}`, ...rows.map((row) => `${row},${valuesOf(row.split(','))}`)].join('\n'),
  );
  return folder;
}

export const between = (start: string, end: string): Period => ({ start: at(start), end: at(end) });

/** The entities as a consumer decodes them. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export function decode(content: Uint8Array | readonly EncodedEntity[]): any[] {
  const bytes = content instanceof Uint8Array ? content : Buffer.concat([encodeHeader(1), ...content.map(({ bytes }) => bytes)]);
  return FeedMessage.toObject(FeedMessage.decode(bytes), { enums: String, longs: Number }).entity ?? [];
}

/** One line a trip update: `CANCELED R-0-0800`, `SCHEDULED R-0-0800 skips C D` or `NEW R: C 08:08, D 08:12`. */
export function readAs(content: Uint8Array | readonly EncodedEntity[], zone = ZONE): string[] {
  return decode(content).flatMap(({ tripUpdate }) => {
    if (!tripUpdate) return [];
    const { trip, stopTimeUpdate: stops = [] } = tripUpdate;
    const kind = trip.scheduleRelationship ?? 'UNSAID';
    const nameOf = (stop) => stop.stopId.replace(/-\d$/, '');
    const run = `${kind} ${trip.tripId}${trip.startTime ? ` at ${trip.startTime}` : ''}`;
    if (stops.length === 0) return run;
    if (stops[0].scheduleRelationship === 'SKIPPED') return `${run} skips ${stops.map(nameOf).join(' ')}`;
    const calls = stops.map((stop) => `${nameOf(stop)} ${formatLocal(stop.departure.time, zone, 'HH:mm')}`).join(', ');
    return `${kind === 'SCHEDULED' ? run : `${kind} ${trip.routeId}`}: ${calls}`;
  });
}

export function editionOf(situation: Partial<Situation> & { timetable: Timetable }, window: TimeWindow, settings = defaults) {
  return new Publication(settings).edition({ outages: [], plan: null, ...situation }, window);
}

export async function published(situation: Parameters<typeof editionOf>[0], window: TimeWindow, profile: Profile = 'standard') {
  const { feeds, rejections } = await editionOf(situation, window);
  if (rejections.length > 0) throw new Error(rejections[0].message);
  return readAs(feeds[0].tripUpdates[profile]);
}

export function runRef(timetable: Timetable, tripId: string, serviceDate = DATE, startTime?: number): RunRef {
  const run = timetable.findRun(FEED, tripId, serviceDate, startTime)!;
  const routeId = timetable.routes[run.pattern.route].id;
  return { feed: FEED, routeId, tripId, serviceDate, startTime: run.startTime, start: run.start, end: endOf(run) };
}

/** `newTrip('extra', '1', 'X 08:00, Y 08:06')` */
export function newTrip(id: string, routeId: string, calls: string, more: Partial<NewTrip> = {}): NewTrip {
  const parsed = calls.split(', ').map((call) => call.split(' '));
  const timed = parsed.map(([stopId, time]) => ({ stopId, arrival: at(time), departure: at(time) }));
  return { id, feed: FEED, routeId, serviceDate: DATE, headsign: 'Town', calls: timed, measureIds: [], ...more };
}

/** The orders of a bus whose day is the trips in `usual`. `trips` are new ones, or the ids of scheduled ones. */
export function orderedBlock(timetable: Timetable, id: string, usual: string, trips: (NewTrip | string)[]): Block {
  const duties = trips.map((trip) => {
    const common = { feed: FEED, fromStopId: '', toStopId: '', deadhead: 0 };
    if (typeof trip === 'string') return { ...common, ...runRef(timetable, trip), kind: 'scheduled' as const };
    const [start, end] = [trip.calls[0].departure, trip.calls.at(-1)!.arrival];
    return { ...common, kind: 'new' as const, routeId: trip.routeId, tripId: trip.id, start, end };
  });
  const own = (usual.match(/\S+/g) ?? []).map((tripId) => runRef(timetable, tripId));
  const day = own.length > 0 ? { feed: FEED, serviceDate: DATE } : { feed: '', serviceDate: '' };
  return { id, operator: `${FEED}:transit`, duties, usual: { ...day, trips: own } };
}

/** A plan written by hand, so that a test says exactly what is to be published. */
export function planOf(buses: Partial<BusChanges>, more: Partial<Plan> = {}): Plan {
  const figures = Object.fromEntries(
    Object.entries(planSchema.shape.outcome.shape)
      .filter(([, field]) => field.type === 'number')
      .map(([name]) => [name, 0]),
  );
  const outcome = { ...figures, restored: 0.25, unmetLimits: [] };
  const window = during('08:00', '12:00');
  return planSchema.parse({
    ...{ version: 1, id: 'plan-1', network: 'town', timeZone: ZONE, method: 'search', stage: 'final', madeAt: at('07:50') },
    ...{ outageIds: [], window, measured: window, extraBusesAllowed: 0, summary: [], outcome, baselines: { nothing: outcome } },
    ...{ measures: [], lines: [], stations: [], warnings: [], opportunityName: 'jobs', scheduledKmPerHour: 0 },
    ...{ tileMetres: 1000, tiles: [], design: {} },
    buses: { cancelled: [], retimed: [], added: [], shapes: [], blocks: [], scheduledBuses: 0, ...buses },
    ...more,
  });
}

/** A feed as another producer would write it, from entities in the form of `fromObject`. */
export function foreignFeed(timestamp: number | undefined, entity: object[]): Buffer {
  const message = FeedMessage.fromObject({ header: { gtfsRealtimeVersion: '2.0', timestamp }, entity });
  return Buffer.from(FeedMessage.encode(message).finish());
}
