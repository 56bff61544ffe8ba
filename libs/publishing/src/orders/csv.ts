import { namesOf, operatorName } from '#dispatch';
import type { Plan } from '#events';
import { toCsv, type CsvCell } from '#files';
import type { Timetable } from '#schedule';
import { MINUTE } from '#time';
import { sheetsOf, timeFormats, type PrintedTrip } from './printed-trips.js';

const COLUMNS = (
  'plan bus operator change line headsign date departs from arrives to late_minutes empty_minutes_before ' +
  'trip_id replaces_trip_id timetable_block_id stops streets operator_name'
).split(' ');

/** One row for each trip of each bus, then one for each departure that is cancelled. With no plan, only the header. */
export function ordersCsv(timetable: Timetable, plan: Plan | null): string {
  if (!plan) return toCsv([COLUMNS]);
  const { date, clock } = timeFormats(plan.timeZone);
  const names = namesOf(timetable);
  const row = (bus: string, operator: string, trip: PrintedTrip, name = ''): CsvCell[] => [
    plan.id,
    bus,
    operator,
    trip.kind,
    trip.line,
    trip.headsign,
    date(trip.start),
    clock(trip.start),
    trip.from,
    clock(trip.end),
    trip.to,
    Math.round(trip.delay / MINUTE),
    Math.ceil(trip.deadhead / MINUTE),
    trip.tripId,
    trip.replaces.join(' '),
    trip.timetableBlock,
    trip.stops.map((stop) => `${clock(stop.time)} ${stop.name}`).join(' | '),
    trip.streets.join(' | '),
    name,
  ];
  const { sheets, cancelled } = sheetsOf(timetable, plan);
  return toCsv([
    COLUMNS,
    ...sheets.flatMap(({ assignment: { block }, trips }) =>
      trips.map((trip) => row(block.id, block.operator, trip, operatorName(names, block.operator))),
    ),
    ...cancelled.map((trip) => row('', '', trip)),
  ]);
}
