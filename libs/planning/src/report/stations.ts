import { addedStopsOf } from '#blocking';
import { entryOf } from '#collections';
import type { StationReport } from '#events';
import { metresBetween, PointIndex } from '#geo';
import type { Pattern, RouteIndex, Stop } from '#schedule';
import type { NamedStation } from '../gaps.js';
import type { Situation } from '../situation.js';
import type { ReportedMeasure } from './measures.js';
import { placeOf, routeRefOf } from './wording.js';

const SAME_STOP_METRES = 150;
const MOST_LINES = 5;

interface Option {
  readonly stop: Stop;
  readonly route: RouteIndex;
  readonly measureId?: string;
}

/** The scheduled bus lines that leave each stop during the outage, the most frequent first. */
function regularLines({ network: { timetable }, problem, planned }: Situation): Map<Stop, RouteIndex[]> {
  const trips = new Map<Pattern, number>();
  for (const { pattern, start } of problem.disruptedRuns) {
    if (timetable.routes[pattern.route].mode === 'bus' && start < planned.until)
      trips.set(pattern, (trips.get(pattern) ?? 0) + 1);
  }
  const lines = new Map<Stop, RouteIndex[]>();
  for (const [{ route, stops, canBoard }] of [...trips].sort((a, b) => b[1] - a[1])) {
    stops.slice(0, -1).forEach((stop, call) => canBoard[call] && entryOf(lines, timetable.stops[stop], () => []).push(route));
  }
  return lines;
}

/** Where riders at each closed station should go: the stop of the measure that wins most, else the nearest with a bus. */
export function stationReports(situation: Situation, measures: readonly ReportedMeasure[]): StationReport[] {
  const { timetable } = situation.network;
  const walk = situation.settings.limits.stationWalkMetres;
  const regular = regularLines(situation);
  const nearby = new PointIndex([...regular.keys()]);

  const report = (station: NamedStation): StationReport => {
    const added = measures.flatMap(({ course, report: { id } }): Option[] => {
      const [stop] = addedStopsOf(course)
        .flatMap((way) => way.map((index) => timetable.stops[index]))
        .filter((call) => station.stops.includes(call.index) || metresBetween(call, station) <= walk)
        .sort((a, b) => metresBetween(a, station) - metresBetween(b, station));
      return stop ? [{ stop, route: course.route, measureId: id }] : [];
    });
    const options: Option[] = [
      ...added,
      ...nearby.within(station, walk).flatMap(({ item }) => regular.get(item)!.map((route) => ({ stop: item, route }))),
    ];
    const stop = options[0]?.stop;
    const there = options.filter((option) => metresBetween(option.stop, stop) <= SAME_STOP_METRES);
    const lines = there.filter(({ route }, i) => there.findIndex((other) => other.route === route) === i).slice(0, MOST_LINES);
    return {
      station: { ...placeOf(station.place), name: station.name },
      outageIds: [...station.outageIds],
      ...(stop && { stop: placeOf(stop), walkMetres: Math.round(metresBetween(stop, station)) }),
      lines: lines.map(({ route, measureId }) => ({ ...routeRefOf(timetable.routes[route]), ...(measureId && { measureId }) })),
      ridersPerHour: station.ridersPerHour,
    };
  };
  return situation.gaps.stations.map(report);
}
