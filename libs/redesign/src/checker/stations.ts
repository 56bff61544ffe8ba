import type { UnmetLimit } from '#events';
import { PointIndex } from '#geo';
import { HOUR } from '#time';
import { counted, type Check, type Submission } from './submission.js';

const NAMED_AT_MOST = 5;

/** For each bus that leaves a closed station in the peak, the stations that it leaves from. */
function busesAtStations({
  problem: { driving, settings, stations },
  runs,
  measured,
}: Submission): { added: boolean; stations: number[] }[] {
  const { stops, routes } = driving.timetable;
  const index = new PointIndex(stations.map(({ lat, lon }, i) => ({ lat, lon, i })));
  const near = new Map<number, number[]>();
  const stationsNear = (stop: number): number[] => {
    if (!near.has(stop)) {
      const own = [...stations.keys()].filter((i) => stations[i].stops.includes(stop));
      near.set(stop, [...own, ...index.within(stops[stop], settings.limits.stationWalkMetres).map(({ item }) => item.i)]);
    }
    return near.get(stop)!;
  };
  return runs.flatMap(({ pattern, timing, start, additionIds }) => {
    if (routes[pattern.route].mode !== 'bus') return [];
    const served = new Set<number>();
    for (let i = 0; i < pattern.stops.length - 1; i++) {
      const time = start + timing.departures[i];
      if (pattern.canBoard[i] && time >= measured.from && time < measured.until + HOUR / 2)
        for (const k of stationsNear(pattern.stops[i])) served.add(k);
    }
    return served.size ? [{ added: Boolean(additionIds?.length), stations: [...served] }] : [];
  });
}

/** Eq. 5-7 and 17 on the timetable: every closed station has a bus within the walk, with room for its riders. */
export const stationsAreServed: Check = (submission) => {
  const { settings, stations } = submission.problem;
  const buses = busesAtStations(submission);
  const hours = (submission.measured.until - submission.measured.from) / HOUR + 1 / 2;
  const waiting = stations.map(({ ridersPerHour }) => ridersPerHour * hours);
  for (const bus of buses.sort((a, b) => Number(a.added) - Number(b.added) || a.stations.length - b.stations.length)) {
    let places = settings.bus.capacity;
    for (const i of bus.stations) {
      const taken = Math.min(places, waiting[i]);
      [waiting[i], places] = [waiting[i] - taken, places - taken];
    }
  }
  const served = new Set(buses.flatMap((bus) => bus.stations));
  const unserved = stations.filter((_, i) => !served.has(i)).map(({ name }) => name);
  // A handful of riders at a station with no bus is a want of cover, not of room.
  const counts = (i: number): boolean => served.has(i) || stations[i].ridersPerHour > settings.bus.capacity / 2;
  const leftBehind = Math.round(waiting.reduce((sum, riders, i) => (counts(i) ? sum + riders : sum), 0) / hours);
  const unmet: UnmetLimit[] = [];
  if (settings.limits.requireCoverage && unserved.length > 0) {
    const names = unserved.slice(0, NAMED_AT_MOST).join(', ') + (unserved.length > NAMED_AT_MOST ? ' and others' : '');
    const subject = counted(unserved.length, 'closed station has', 'closed stations have');
    unmet.push({
      limit: 'coverage',
      shortfall: unserved.length,
      message: `${subject} no bus within ${settings.limits.stationWalkMetres} m: ${names}.`,
    });
  }
  if (settings.limits.requireCapacity && leftBehind > 0) {
    unmet.push({
      limit: 'capacity',
      shortfall: leftBehind,
      message: `${counted(leftBehind, 'rider')} an hour will find no room on the buses.`,
    });
  }
  return unmet;
};
