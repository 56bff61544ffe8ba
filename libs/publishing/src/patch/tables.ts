import polyline from '@mapbox/polyline';
import { groupBy } from '#collections';
import { digest } from '#digest';
import { parseClock, parseDay, periodEnd } from '#schedule';
import { clockTime, type Seconds, type ServiceDate } from '#time';
import type { Equipment } from '../trip-change.js';
import type { Edits } from './edits.js';
import type { Fields, TableEdit } from './rewrite.js';

type AddedTrips = ReturnType<Edits['addedTrips']>;

/** A service of the timetable, less some dates. */
interface ThinnedService {
  readonly id: string;
  readonly original: string;
  readonly without: readonly ServiceDate[];
}

const [DATE_ADDED, DATE_REMOVED] = [1, 2];

const serviceIdOf = (dates: ReadonlySet<ServiceDate>): string => `stopgap-${digest([...dates].sort(), 12)}`;

/**
 * The edit of each table that changes, by file name. No row is deleted, so that transfers, translations and attributions
 * still find their trips: a trip that loses dates moves to a copy of its service without them.
 */
export function tableEdits(edits: Edits): Map<string, TableEdit> {
  const added = edits.addedTrips();
  const thinnedByTrip = new Map(
    [...edits.removed].map(([{ id, serviceId }, dates]): [string, ThinnedService] => {
      const without = [...dates.keys()].sort();
      return [id, { id: `${serviceId}-stopgap-${digest(without, 12)}`, original: serviceId, without }];
    }),
  );
  const thinned = [...new Map([...thinnedByTrip.values()].map((service) => [service.id, service])).values()];
  const tables = new Map<string, TableEdit>();
  if (thinned.length + added.size === 0) return tables;
  tables.set('calendar.txt', calendar(thinned));
  tables.set('calendar_dates.txt', calendarDates(thinned, added));
  tables.set('trips.txt', trips(thinnedByTrip, added));
  tables.set('stop_times.txt', stopTimes(added));
  tables.set('frequencies.txt', frequencies(added));
  if (edits.shapes.size > 0) tables.set('shapes.txt', shapes(edits.shapes));
  return tables;
}

function calendar(thinned: readonly ThinnedService[]): TableEdit {
  const copies = groupBy(thinned, (service) => service.original);
  const rows = (row: Fields): Fields[] => [
    row,
    ...copies.get(String(row.service_id))!.map(({ id }) => ({ ...row, service_id: id })),
  ];
  return { columns: ['service_id'], replace: { column: 'service_id', values: copies, rows } };
}

function calendarDates(thinned: readonly ThinnedService[], added: AddedTrips): TableEdit {
  const copies = groupBy(thinned, (service) => service.original);
  const rows = (row: Fields): Fields[] => {
    const day = parseDay(String(row.date));
    const keeping = copies.get(String(row.service_id))!.filter(({ without }) => !without.map(parseDay).includes(day));
    return [row, ...keeping.map(({ id }) => ({ ...row, service_id: id }))];
  };
  return {
    columns: ['service_id', 'date', 'exception_type'],
    replace: { column: 'service_id', values: copies, rows },
    *append() {
      for (const { id, without } of thinned) {
        for (const date of without) yield { service_id: id, date, exception_type: DATE_REMOVED };
      }
      for (const [id, dates] of new Map([...added.values()].map(({ dates }) => [serviceIdOf(dates), dates]))) {
        for (const date of [...dates].sort()) yield { service_id: id, date, exception_type: DATE_ADDED };
      }
    },
  };
}

function equipmentFields({ wheelchairAccessible, bikesAllowed }: Equipment): Fields {
  const stated = Object.entries({ wheelchair_accessible: wheelchairAccessible, bikes_allowed: bikesAllowed });
  return Object.fromEntries(stated.flatMap(([column, value]) => (value === undefined ? [] : [[column, value ? 1 : 2]])));
}

function trips(thinnedByTrip: ReadonlyMap<string, ThinnedService>, added: AddedTrips): TableEdit {
  const bases = [...added.values()].flatMap(({ trip }) => trip.basedOn ?? []);
  const equipment = [...new Set([...added.values()].flatMap(({ trip }) => Object.keys(equipmentFields(trip))))];
  const originals = new Map<string | undefined, Fields>();
  const rows = (row: Fields): Fields[] => {
    originals.set(String(row.trip_id), row);
    return [{ ...row, service_id: thinnedByTrip.get(String(row.trip_id))?.id ?? row.service_id }];
  };
  return {
    columns: ['route_id', 'service_id', 'trip_id', 'trip_headsign', 'direction_id', 'shape_id', ...equipment],
    replace: { column: 'trip_id', values: new Set([...thinnedByTrip.keys(), ...bases]), rows },
    *append() {
      for (const [id, { trip, dates }] of added) {
        yield {
          ...originals.get(trip.basedOn),
          ...equipmentFields(trip),
          route_id: trip.routeId,
          service_id: serviceIdOf(dates),
          trip_id: id,
          trip_headsign: trip.headsign,
          direction_id: trip.directionId,
          shape_id: trip.shapeId,
          // In its old block a changed trip would overlap the next, or promise a ride through where the line is cut.
          block_id: undefined,
        };
      }
    },
  };
}

function stopTimes(added: AddedTrips): TableEdit {
  return {
    columns: ['trip_id', 'arrival_time', 'departure_time', 'stop_id', 'stop_sequence', 'pickup_type', 'drop_off_type'],
    *append() {
      for (const [id, { trip }] of added) {
        yield* trip.calls.map((call, position) => ({
          trip_id: id,
          arrival_time: clockTime(call.arrival),
          departure_time: clockTime(call.departure),
          stop_id: call.stopId,
          stop_sequence: position + 1,
          pickup_type: call.noPickup ? 1 : (call.pickupType ?? 0),
          drop_off_type: call.noDropOff ? 1 : (call.dropOffType ?? 0),
          stop_headsign: call.headsign,
          timepoint: 1,
        }));
      }
    },
  };
}

function frequencies(added: AddedTrips): TableEdit {
  const remainders = groupBy(
    [...added].filter(([, { trip }]) => trip.withoutStarts),
    ([, { trip }]) => trip.basedOn!,
  );
  const rows = (row: Fields): Fields[] => [
    row,
    ...remainders
      .get(String(row.trip_id))!
      .flatMap(([id, { trip }]) => periodsLeft(row, new Set(trip.withoutStarts)).map((period) => ({ ...period, trip_id: id }))),
  ];
  return { columns: ['trip_id'], replace: { column: 'trip_id', values: remainders, rows } };
}

/** A row of frequencies.txt, split around the runs that are gone. */
function periodsLeft(row: Fields, gone: ReadonlySet<Seconds>): Fields[] {
  const start = parseClock(String(row.start_time));
  const end = periodEnd(start, parseClock(String(row.end_time)));
  const headway = Number(row.headway_secs) || end - start;
  const periods: [Seconds, Seconds][] = [];
  for (let time = start; time < end && headway > 0; time += headway) {
    if (gone.has(time)) continue;
    const last = periods.at(-1);
    if (last?.[1] === time) last[1] = time + headway;
    else periods.push([time, time + headway]);
  }
  // A period ends just short of the run that is gone, because some consumers count a run at `end_time`.
  return periods.map(([from, until]) => ({
    ...row,
    start_time: clockTime(from),
    end_time: clockTime(until < end ? until - 1 : end),
  }));
}

function shapes(polylines: ReadonlyMap<string, string>): TableEdit {
  return {
    columns: ['shape_id', 'shape_pt_lat', 'shape_pt_lon', 'shape_pt_sequence'],
    *append() {
      for (const [id, encoded] of polylines) {
        yield* polyline.decode(encoded).map(([lat, lon], position) => ({
          shape_id: id,
          shape_pt_lat: lat,
          shape_pt_lon: lon,
          shape_pt_sequence: position + 1,
        }));
      }
    },
  };
}
