import { centreOf } from '#geo';
import { once } from '../lazy.js';
import type { Station, Stop, StopIndex, Timetable } from '../model.js';
import { commonName } from './names.js';
import { placesOf } from './places.js';
import { groupPlaces } from './same-station.js';

/** The station that these stops make up, or the part of one that a line uses. */
export function stationFrom(stops: readonly Stop[]): Station {
  return { name: commonName(stops.map((stop) => stop.name)), ...centreOf(stops), stops };
}

/** Finds each stop's station. Rail stations are grouped apart from the other stops, which are many and seldom asked for. */
export function stationFinder(timetable: Timetable): (stop: StopIndex) => Station {
  const { stops, routes } = timetable;
  const patternsBy = (isRail: boolean): ReturnType<Timetable['patternsOf']> =>
    routes.filter(({ mode }) => (mode === 'rail') === isRail).flatMap(({ index }) => timetable.patternsOf(index));
  const onRail = new Set(patternsBy(true).flatMap((pattern) => pattern.stops.map((stop) => stops[stop].station)));
  const [rail, others] = [true, false].map((isRail) =>
    once(() => {
      const wanted = stops.filter(({ index, station }) => station === index && onRail.has(index) === isRail);
      const stations = groupPlaces(placesOf(timetable, wanted, patternsBy(isRail))).map(stationFrom);
      return new Map(stations.flatMap((station) => station.stops.map(({ index }) => [index, station] as const)));
    }),
  );
  return (stop) => {
    const { station } = stops[stop];
    return (onRail.has(station) ? rail : others)().get(station)!;
  };
}
