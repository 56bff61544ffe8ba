import type { Plan } from '#events';
import { toCsv, type CsvCell } from '#files';
import type { Timetable } from '#schedule';
import { MINUTE } from '#time';
import { depotOrders, timeFormats, type Order } from './orders.js';

const COLUMNS = (
  'plan bus operator change line headsign date departs from arrives to late_minutes empty_minutes_before ' +
  'trip_id replaces_trip_id timetable_block_id stops streets'
).split(' ');

/** One row for each trip of each bus, then one for each departure that is cancelled. With no plan, only the header. */
export function ordersCsv(timetable: Timetable, plan: Plan | null): string {
  if (!plan) return toCsv([COLUMNS]);
  const { date, clock } = timeFormats(plan.timeZone);
  const row = (bus: string, operator: string, order: Order): CsvCell[] => [
    plan.id,
    bus,
    operator,
    order.kind,
    order.line,
    order.headsign,
    date(order.start),
    clock(order.start),
    order.from,
    clock(order.end),
    order.to,
    Math.round(order.delay / MINUTE),
    Math.ceil(order.deadhead / MINUTE),
    order.tripId,
    order.replaces.join(' '),
    order.timetableBlock,
    order.stops.map((stop) => `${clock(stop.time)} ${stop.name}`).join(' | '),
    order.streets.join(' | '),
  ];
  const { buses, cancelled } = depotOrders(timetable, plan);
  return toCsv([
    COLUMNS,
    ...buses.flatMap((bus) => bus.orders.map((order) => row(bus.id, bus.operator, order))),
    ...cancelled.map((order) => row('', '', order)),
  ]);
}
