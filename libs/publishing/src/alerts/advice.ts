import type { LineReport, Measure, Outage, Plan, StationReport } from '#events';
import { railLines, windowsOf, type RailLine } from '#outages';
import type { Timetable } from '#schedule';
import { overlaps, type TimeWindow } from '#time';
import { platformSelectors, type Draft } from './draft.js';
import { timesOfMeasures, timesOfThinning } from './running-times.js';

/** More than this is a list that nobody reads on a platform. The plan puts the lines that it sends first. */
const BUSES_NAMED = 4;

/** What the plan asks of riders. Each alert holds while the plan, an outage and the trips that it speaks of all do. */
export function adviceAlerts(timetable: Timetable, outages: readonly Outage[], plan: Plan, shown: TimeWindow): Draft[] {
  const windowsFor = (holding: readonly Outage[], times: readonly TimeWindow[]): TimeWindow[] => {
    const closed = holding.flatMap((outage) => windowsOf(outage));
    return common(common(closed, [plan.window]), times).filter((window) => overlaps(window, shown));
  };
  const stationWindows = ({ outageIds, lines }: StationReport): TimeWindow[] => {
    const sent = lines.flatMap(({ measureId }) => measureId ?? []);
    const closing = outages.filter(({ id }) => outageIds.includes(id));
    return windowsFor(closing, sent.length > 0 ? timesOfMeasures(plan.buses, sent) : [plan.window]);
  };
  const lines = railLines(timetable);
  const closedLines = ({ station, outageIds }: StationReport): RailLine[] => {
    const closed = outages.filter(({ id, feed }) => outageIds.includes(id) && feed === station.feed);
    return lines.filter(({ route }) => route.feed === station.feed && closed.some(({ routeIds }) => routeIds.includes(route.id)));
  };
  return [
    ...plan.stations.flatMap((report) => stationAlert(timetable, closedLines(report), report, stationWindows(report))),
    ...plan.measures.map((measure) =>
      measureAlert(timetable, plan, measure, windowsFor(outages, timesOfMeasures(plan.buses, [measure.id]))),
    ),
    ...plan.lines.flatMap((line) =>
      lessOftenAlert(timetable, line, windowsFor(outages, timesOfThinning(plan.buses, line.route))),
    ),
  ];
}

function common(some: readonly TimeWindow[], others: readonly TimeWindow[]): TimeWindow[] {
  return some
    .flatMap((a) => others.map((b) => ({ from: Math.max(a.from, b.from), until: Math.min(a.until, b.until) })))
    .filter(({ from, until }) => from < until);
}

const wholeMinutes = (minutes: number): number => Math.max(1, Math.round(minutes));

function stationAlert(timetable: Timetable, closed: readonly RailLine[], report: StationReport, windows: TimeWindow[]): Draft[] {
  const { station, stop, lines } = report;
  if (!stop || lines.length === 0) return [];
  const routes = closed.map(({ route }) => route);
  const ids = closed.flatMap((line) => line.stations.find((other) => other.ids.includes(station.id))?.ids ?? []);
  const names = [...new Set(lines.map((line) => line.name))].slice(0, BUSES_NAMED);
  const metres = Math.max(10, Math.round((report.walkMetres ?? 0) / 10) * 10);
  const draft: Draft = {
    id: `station:${station.id}`,
    feed: station.feed,
    windows,
    effect: 'MODIFIED_SERVICE',
    severityLevel: 'WARNING',
    informedEntity: platformSelectors(timetable, routes, ({ id }) => ids.includes(id)),
    header: (words) => words.say('takeBus', { station: station.name, buses: words.anyOf(names) }),
    description: (words) =>
      words.say('walkToStop', { station: station.name, stop: stop.name, metres, buses: words.anyOf(names) }),
  };
  return [draft];
}

function measureAlert(timetable: Timetable, plan: Plan, measure: Measure, windows: TimeWindow[]): Draft {
  const { feed, routeId, name: bus } = measure.route;
  const names = measure.stops.map((stop) => stop.name);
  const [from, to] = [names[0], names[names.length - 1]];
  const minutes = wholeMinutes(measure.headwayMinutes);
  // The way back calls across the road, at stops that only the trips name.
  const calls = plan.buses.added.flatMap((trip) => (trip.measureIds.includes(measure.id) ? trip.calls : []));
  const stopIds = [...new Set(calls.map((call) => call.stopId))].filter((id) => timetable.findStop(feed, id)).sort();
  const isShuttle = measure.kind === 'shuttle';
  return {
    id: `measure:${measure.id}`,
    feed,
    windows,
    effect: 'ADDITIONAL_SERVICE',
    severityLevel: 'INFO',
    informedEntity: stopIds.map((stopId) => ({ routeId, stopId })),
    header: (words) => words.say(isShuttle ? 'shuttle' : 'extended', { bus, from, to }),
    description: (words) =>
      isShuttle
        ? words.say('shuttleDetail', { bus, stops: words.allOf(names), minutes })
        : words.say('extendedDetail', { bus, from, stops: words.allOf(names.slice(1)), minutes }),
  };
}

function lessOftenAlert(timetable: Timetable, line: LineReport, windows: TimeWindow[]): Draft[] {
  const { feed, routeId, name: bus } = line.route;
  const route = timetable.findRoute(feed, routeId);
  const [usualMinutes, minutes] = [line.headwayBeforeMinutes, line.headwayAfterMinutes].map(wholeMinutes);
  if (!route || minutes <= usualMinutes) return [];
  const draft: Draft = {
    id: `less-often:${routeId}`,
    feed,
    windows,
    effect: 'REDUCED_SERVICE',
    severityLevel: 'WARNING',
    informedEntity: platformSelectors(timetable, [route]),
    header: (words) => words.say('lessOften', { bus }),
    description: (words) => words.say('lessOftenDetail', { bus, minutes, usualMinutes }),
  };
  return [draft];
}
