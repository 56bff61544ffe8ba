import { NONE, type ServiceCalendar } from '../data.js';
import type { Labels } from './columns.js';
import type { FeedTables } from './feed-tables.js';
import { parseCount, readAnswer, RowsById } from './fields.js';

/** A row of trips.txt, with its texts and references as positions. */
export interface TripRow {
  readonly id: string;
  readonly route: number;
  readonly service: number;
  readonly headsign: number;
  readonly shortName: number;
  readonly block: number;
  readonly shape: number;
  readonly direction: number;
  readonly wheelchairAccessible: number;
  readonly bikesAllowed: number;
  readonly carsAllowed: number;
  readonly line: number;
}

export interface TripRows extends Pick<RowsById<TripRow>, 'items' | 'positions'> {
  readonly file: string;
}

/** A trip whose service has no calendar is kept, since alerts may name it, and `services` gains one that never runs. */
export async function readTrips(
  tables: FeedTables,
  routes: ReadonlyMap<string, number>,
  services: ServiceCalendar[],
  labels: Labels,
): Promise<TripRows> {
  const required = ['trip_id', 'route_id', 'service_id'];
  const table = await tables.get('trips.txt', ...required);
  const [id, routeId, serviceId, headsign, shortName, block, shape, directionId] = [
    ...required,
    'trip_headsign',
    'trip_short_name',
    'block_id',
    'shape_id',
    'direction_id',
  ].map((name) => table.findColumn(name));
  const [wheelchair, bikes, cars] = ['wheelchair_accessible', 'bikes_allowed', 'cars_allowed'].map((name) =>
    table.findColumn(name),
  );
  const servicePositions = new Map(services.map((service, position) => [service.id, position]));
  const calendarCount = services.length;
  const trips = new RowsById<TripRow>(table.file, 'trip_id');
  await table.forEach((row) => {
    const route = routes.get(row.text(routeId));
    if (route === undefined) return row.skip('route_id is unknown', row.text(routeId));
    let service = servicePositions.get(row.text(serviceId));
    if (service === undefined) {
      service = services.push({ id: row.text(serviceId), weeks: [], added: [], removed: [] }) - 1;
      servicePositions.set(row.text(serviceId), service);
    }
    if (service >= calendarCount) row.repair('service_id has no calendar, so the trip never runs', row.text(serviceId));
    const direction = parseCount(row.text(directionId));
    if (!(direction <= 1) && row.text(directionId))
      row.repair('direction_id is neither 0 nor 1, and was ignored', row.text(directionId));
    trips.add(row, {
      id: row.text(id),
      route,
      service,
      headsign: labels.positionOf(row.text(headsign)),
      shortName: labels.positionOf(row.text(shortName)),
      block: labels.positionOf(row.text(block)),
      shape: labels.positionOf(row.text(shape)),
      direction: direction <= 1 ? direction : NONE,
      wheelchairAccessible: readAnswer(row, wheelchair, 'wheelchair_accessible'),
      bikesAllowed: readAnswer(row, bikes, 'bikes_allowed'),
      carsAllowed: readAnswer(row, cars, 'cars_allowed'),
      line: row.line,
    });
  });
  return { file: table.file, items: trips.items, positions: trips.positions };
}
