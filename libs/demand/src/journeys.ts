import type { Party } from '#accessibility';
import { clip, HOUR, MINUTE, type TimeWindow } from '#time';
import { passesThrough } from './area.js';
import { daysAround } from './days.js';
import type { DemandRequest, Flow, JourneyTable } from './model.js';
import { NormalDay } from './normal-day.js';
import { inOrderOfLeaving, MOST_RIDERS_UNROUTED, partiesOf, ridersOf, sampleOf, spreadShare, type TimeOf } from './parties.js';
import { Periods } from './periods.js';

/** A table that spans this much of a day is taken to hold all of that day's riders. */
const WHOLE_DAY = 14 * HOUR;
const SHORTEST_GAP = 30 * MINUTE;

function flowsOf(table: JourneyTable, periods: Periods, { area }: DemandRequest): Flow[] {
  const parts = table.periods.map((period) => periods.partsOf(period));
  const flows: Flow[] = [];
  table.riders.forEach((riders, row) => {
    const [from, to] = [table.places[table.from[row]], table.places[table.to[row]]];
    const own = parts[table.period[row]];
    if (riders === 0 || own.length === 0 || !passesThrough(area, from, to)) return;
    for (const { during, share } of own) flows.push({ from, to, during, riders: riders * share });
  });
  return flows;
}

function withVehicles(flows: readonly Flow[], timeOf: TimeOf, request: DemandRequest): Flow[] {
  const day = new NormalDay(request);
  const pilots = inOrderOfLeaving(flows.map((flow, index) => ({ ...flow, leave: timeOf(flow.during, spreadShare(index)) })));
  const loading = day.route(pilots);
  return pilots.map((flow, index) => ({ ...flow, ...day.vehiclesOf(loading, index, request.closedRoutes) }));
}

export function partiesOfTable(table: JourneyTable, request: DemandRequest): Party[] {
  const { mostParties } = request;
  const periods = new Periods(table.periods, request);
  const timeOf: TimeOf = (during, share) => periods.timeOf(during, share);
  const flows = flowsOf(table, periods, request);
  const areSmall = ridersOf(flows) <= mostParties * MOST_RIDERS_UNROUTED;
  const kept = areSmall
    ? sampleOf(flows, mostParties)
    : withVehicles(sampleOf(flows, Math.ceil(mostParties / 2)), timeOf, request);
  return partiesOf(kept, mostParties, timeOf);
}

/** The parts of the window that lie before a day's first period or after its last, of which the table says nothing. */
export function gapsOf({ periods }: JourneyTable, { window, network }: DemandRequest): TimeWindow[] {
  const gaps: TimeWindow[] = [];
  let from = window.from;
  for (const { origin, bit } of daysAround(window, network.timetable.timeZone)) {
    const own = periods.filter(({ days }) => days & bit);
    if (own.length === 0) continue;
    const start = own.reduce((first, period) => Math.min(first, period.start), Infinity);
    const end = own.reduce((last, period) => Math.max(last, period.end), 0);
    const isWhole = end - start >= WHOLE_DAY;
    gaps.push({ from, until: origin + (isWhole ? 0 : start) });
    from = Math.max(from, origin + (isWhole ? Math.max(end, 24 * HOUR) : end));
  }
  const all = clip([...gaps, { from, until: window.until }], window.from, window.until);
  return all.filter((gap) => gap.until - gap.from >= Math.min(SHORTEST_GAP, window.until - window.from));
}
