import { LONGEST_JOURNEY, type Loading, type Party } from '#accessibility';
import { entryOf, groupsOf } from '#collections';
import { lineKey, type Mode, type Run, type Timetable } from '#schedule';
import { addDays, DAY, HOUR, serviceDayOrigin, type ServiceDate, type TimeWindow } from '#time';
import { bitOfDate, DAYS } from './days.js';
import { demandOf } from './demand.js';
import { partiesCounted, targetsOf } from './estimate/targets.js';
import type { Demand, DemandRequest, Period, Riders } from './model.js';
import { ridersOf } from './parties.js';

export interface LineRidership {
  readonly name: string;
  readonly feed: string;
  readonly mode: Mode;
  readonly trips: number;
  readonly boardings: number;
}

/** The riders of one normal day, on vehicles that are never full, for a planner to hold against what they know. */
export interface Ridership extends Omit<Demand, 'parties'> {
  readonly window: TimeWindow;
  readonly riders: number;
  /** The busiest first. */
  readonly lines: readonly LineRidership[];
  /** Each thing that was counted, and the boardings that the estimate gives it. */
  readonly counts: readonly { readonly name: string; readonly counted: number; readonly estimated: number }[];
}

const WEEK = 7;

function periodsOf(riders: Riders | undefined): readonly Period[] {
  return riders?.kind === 'counts' ? riders.counts.map(({ period }) => period) : (riders?.periods ?? []);
}

/** The busiest day of the week that starts today, or of the nearest week of the calendar, among the days that the riders are for. */
export function typicalDate({ timetable, riders }: DemandRequest['network'], today: ServiceDate): ServiceDate {
  const first = timetable.feeds.reduce((latest, { firstDate }) => (firstDate > latest ? firstDate : latest), '');
  const last = timetable.feeds.reduce((soonest, { lastDate }) => (lastDate < soonest ? lastDate : soonest), '99999999');
  const start = [first, [today, addDays(last, 1 - WEEK)].sort()[0]].sort()[1];
  const given = periodsOf(riders).reduce((days, period) => days | period.days, 0) || DAYS.all;
  const scored = Array.from({ length: WEEK }, (_, day) => {
    const date = addDays(start, day);
    const from = serviceDayOrigin(date, timetable.timeZone) + 8 * HOUR;
    const runs = timetable.runsDuring({ from, until: from + HOUR }).length;
    const bit = bitOfDate(date);
    return { date, runs, suits: runs > 0 && bit & given ? (bit & DAYS.weekdays ? 2 : 1) : 0 };
  });
  return scored.sort((a, b) => b.suits - a.suits || b.runs - a.runs)[0].date;
}

/** The hours of a table of journeys, or else the whole day. */
function windowOn(date: ServiceDate, { timetable, riders }: DemandRequest['network']): TimeWindow {
  const origin = serviceDayOrigin(date, timetable.timeZone);
  const periods = riders?.kind === 'journeys' ? riders.periods.filter(({ days }) => days & bitOfDate(date)) : [];
  if (periods.length === 0) return { from: origin, until: origin + DAY };
  const start = periods.reduce((first, period) => Math.min(first, period.start), Infinity);
  const end = periods.reduce((last, period) => Math.max(last, period.end), 0);
  return { from: origin + start, until: origin + Math.min(end, start + DAY) };
}

function linesOf(
  { routes }: Timetable,
  window: TimeWindow,
  runs: readonly Run[],
  parties: readonly Party[],
  { legs }: Loading,
): LineRidership[] {
  const lines = new Map<string, { -readonly [Field in keyof LineRidership]: LineRidership[Field] }>();
  const lineOfRoute = routes.map((route) =>
    entryOf(lines, lineKey(route), () => ({ name: route.name, feed: route.feed, mode: route.mode, trips: 0, boardings: 0 })),
  );
  for (const { pattern, start } of runs) if (start >= window.from && start < window.until) lineOfRoute[pattern.route].trips++;
  parties.forEach(({ riders }, party) => {
    for (let leg = legs.starts[party]; leg < legs.starts[party + 1]; leg++)
      lineOfRoute[runs[legs.run[leg]].pattern.route].boardings += riders;
  });
  return [...lines.values()].filter(({ trips, boardings }) => trips + boardings > 0).sort((a, b) => b.boardings - a.boardings);
}

function countsOf(
  request: DemandRequest,
  runs: readonly Run[],
  parties: readonly Party[],
  loading: Loading,
): Ridership['counts'] {
  const { riders, timetable } = request.network;
  if (riders?.kind !== 'counts') return [];
  const counted = partiesCounted(targetsOf(riders, request, runs), timetable, runs, parties, loading);
  return groupsOf(counted, ([{ counter }]) => counter).map((own) => ({
    name: own[0][0].counter.name,
    counted: ridersOf(own.map(([target]) => target)),
    estimated: ridersOf(own.flatMap(([, members]) => members.map((party) => parties[party]))),
  }));
}

export function ridershipOn(date: ServiceDate, given: Omit<DemandRequest, 'window'>): Ridership {
  const request = { ...given, window: windowOn(date, given.network) };
  const { window, network, loader } = request;
  const { parties, ...demand } = demandOf(request);
  const runs = network.timetable.runsDuring({ from: window.from, until: window.until + LONGEST_JOURNEY });
  const loading = loader.load(runs, parties, () => Infinity);
  return {
    ...demand,
    window,
    riders: ridersOf(parties),
    lines: linesOf(network.timetable, window, runs, parties, loading),
    counts: countsOf(request, runs, parties, loading),
  };
}
