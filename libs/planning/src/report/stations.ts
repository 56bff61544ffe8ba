import { additionId, type Design } from '#dispatch';
import type { Measure, StationReport } from '#events';
import { metresBetween } from '#geo';
import type { RouteIndex, Stop } from '#schedule';
import type { GapStation } from '../gaps.js';
import type { Situation } from '../situation.js';
import { byNamedStation } from './named-stations.js';
import { placeOf, routeRefOf } from './wording.js';

const SAME_STOP_METRES = 150;
const MOST_LINES = 5;

/** One station's reports as one, with the advice that names an addition, else any that names a stop. */
function merged(reports: readonly StationReport[]): StationReport {
  const best = reports.find(({ lines }) => lines[0]?.measureId) ?? reports.find(({ stop }) => stop) ?? reports[0];
  return {
    ...best,
    station: reports[0].station,
    outageIds: [...new Set(reports.flatMap(({ outageIds }) => outageIds))],
    ridersPerHour: reports.reduce((sum, { ridersPerHour }) => sum + ridersPerHour, 0),
  };
}

/** Where riders at each closed station should go: the stop of the addition that wins most, else the nearest with a bus. */
export function stationReports(situation: Situation, design: Design, measures: readonly Measure[]): StationReport[] {
  const { timetable } = situation.network;
  const walk = situation.settings.limits.stationWalkMetres;
  const running = measures.map(({ id, route }) => ({
    id,
    route: timetable.findRoute(route.feed, route.routeId)!.index,
    addition: design.additions.find((addition) => additionId(timetable, addition) === id)!,
  }));

  const report = (station: GapStation): StationReport => {
    const nearest = (stops: readonly Stop[]): Stop | undefined =>
      stops
        .filter((stop) => station.stops.includes(stop.index) || metresBetween(stop, station) <= walk)
        .sort((a, b) => metresBetween(a, station) - metresBetween(b, station))[0];
    const added = running.flatMap(({ id, route, addition }) => {
      const calls = [...addition.out, ...addition.back, ...(addition.kind === 'extension' ? [addition.terminal] : [])];
      const stop = nearest(calls.map((index) => timetable.stops[index]));
      return stop ? [{ stop, route, measureId: id }] : [];
    });
    const regular = situation.buses.nearby
      .within(station, walk)
      .flatMap(({ item }) =>
        [...item.departures].sort((a, b) => b[1] - a[1]).map(([route]) => ({ stop: item.stop, route, measureId: undefined })),
      );
    const options: { stop: Stop; route: RouteIndex; measureId?: string }[] = [...added, ...regular];
    const stop = options[0]?.stop;
    const there = options.filter((option) => metresBetween(option.stop, stop) <= SAME_STOP_METRES);
    const lines = there.filter(({ route }, i) => there.findIndex((other) => other.route === route) === i).slice(0, MOST_LINES);
    return {
      station: placeOf(station.place),
      outageIds: [...station.outageIds],
      ...(stop && { stop: placeOf(stop), walkMetres: Math.round(metresBetween(stop, station)) }),
      lines: lines.map(({ route, measureId }) => ({ ...routeRefOf(timetable.routes[route]), ...(measureId && { measureId }) })),
      ridersPerHour: station.ridersPerHour,
    };
  };
  return byNamedStation(situation, situation.stations).map((places) => merged(places.map(report)));
}
