import { groupsOf } from '#collections';
import type { Period } from '#events';
import { endOf, type Timetable } from '#schedule';
import type { AlertProfile } from '#settings';
import { clockTime } from '#time';
import type { Claim, ListedTrip, Subject } from './model.js';

/** Limits a subject to the trips that its claims name. A few cancelled trains are no outage, and give no subject. */
export function withTrips(subject: Subject, claims: readonly Claim[], { fewestTrips }: AlertProfile): Subject[] {
  const named = groupsOf(claims, ({ tripKey, directionId, trip }) => `${tripKey} ${trip?.trip.id ?? directionId}`);
  if (named.length < fewestTrips) return [];
  const known = named.filter(([claim]) => claim.trip);
  if (known.length < fewestTrips)
    return [{ ...subject, doubt: `Only ${known.length} of its ${named.length} trips are in the timetable.` }];
  const { track, stations } = subject;
  const agree = known.every((ofTrip) => {
    const listed = ofTrip.map(({ stop }) => stop && track.findStation(stop.index));
    return track
      .callsOf(ofTrip[0].trip!.trip.pattern)
      .every((station) => listed.includes(station) === stations.includes(station));
  });
  const doubt = subject.doubt ?? (agree ? undefined : 'It lists different stations for different trips.');
  return [{ ...subject, doubt, trips: known.map(([claim]) => claim.trip!) }];
}

/** From the first departure to the last arrival, where every trip has a date. */
export function findPeriodOf(timetable: Timetable, trips: readonly ListedTrip[]): Period | undefined {
  if (!trips.every(({ startDate }) => startDate !== undefined && /^\d{8}$/.test(startDate))) return undefined;
  const runs = trips.flatMap(({ trip, startDate, startTime }) =>
    trip.startTimes
      .filter((time) => startTime === undefined || clockTime(time) === startTime)
      .flatMap((time) => timetable.findRun(trip.feed, trip.id, startDate!, time) ?? []),
  );
  if (runs.length === 0) return undefined;
  // A period excludes its end, and the last arrival must fall inside.
  return {
    start: runs.reduce((first, run) => Math.min(first, run.start), Infinity),
    end: runs.reduce((last, run) => Math.max(last, endOf(run)), 0) + 1,
  };
}
