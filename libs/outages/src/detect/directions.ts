import { entryOf } from '#collections';
import type { StopIndex, Timetable } from '#schedule';
import type { Station } from '../stations.js';
import type { Claim, Subject } from './model.js';
import { railIndexOf, type Direction } from './rail-index.js';

/** What the claims say of the trains of one direction. */
interface Side {
  readonly direction: Direction;
  /** The listed stations that this direction calls at, and those of them where a platform of its own is listed. */
  readonly served: readonly Station[];
  readonly touched: readonly Station[];
  readonly missesPlatforms: boolean;
}

/** Limits a subject to one direction, or splits it in two, where `direction_id` or the listed platforms say so. */
export function byDirection(timetable: Timetable, subject: Subject, claims: readonly Claim[]): Subject[] {
  const platforms = platformsByDirection(timetable, subject);
  const named = new Set(claims.map(({ directionId }) => directionId));
  const isOneWay = !named.has(undefined) && !(named.has(0) && named.has(1));
  const inDoubt = (doubt: string): Subject[] => [{ ...subject, doubt: subject.doubt ?? doubt }];
  if (subject.doubt || platforms.size === 0) return [subject];
  if (isOneWay && (platforms.has(undefined) || [...named].some((id) => !platforms.has(id as Direction)))) {
    return inDoubt('It names a direction that the timetable does not give for these trips.');
  }
  if (subject.stations.length === 0)
    return [{ ...subject, directionId: isOneWay ? (claims[0].directionId as Direction) : undefined }];

  const sides = [...platforms].map(([direction, used]) => sideOf(timetable, subject, claims, direction, used));
  // Where the ends of a segment are listed, producers leave out a platform here and there, so most stations are enough.
  const isExact = subject.listing === 'interior' || subject.stations.length === 1;
  const affected = sides.filter(({ served, touched }) => touched.length > (isExact ? 0 : served.length / 2));
  if (affected.length === 0) return inDoubt('It names platforms that the trains of this line do not use.');
  if (isExact && affected.some((side) => side.missesPlatforms))
    return inDoubt('It names only some of the platforms that these trains use.');
  const isWhole = (side: Side): boolean => side.touched.length === side.served.length || (!isExact && affected.includes(side));
  if (!isOneWay && sides.every(isWhole)) {
    return [
      isExact
        ? { ...subject, stations: subject.stations.filter((station) => sides.some((side) => side.touched.includes(station))) }
        : subject,
    ];
  }
  if (platforms.has(undefined)) return inDoubt('It names one direction, but the timetable gives none for these trips.');
  return affected.map(({ direction, touched }) => ({
    ...subject,
    directionId: direction,
    stations: isExact ? touched : subject.stations,
  }));
}

function platformsByDirection(timetable: Timetable, { routes }: Subject): Map<Direction, StopIndex[]> {
  const platforms = new Map<Direction, StopIndex[]>();
  for (const route of routes) {
    for (const [direction, stops] of railIndexOf(timetable).platformsOf.get(route.index) ?? []) {
      entryOf(platforms, direction, (): StopIndex[] => []).push(...stops);
    }
  }
  return platforms;
}

function sideOf(
  timetable: Timetable,
  { track, stations }: Subject,
  claims: readonly Claim[],
  direction: Direction,
  used: readonly StopIndex[],
): Side {
  const listed = new Set(
    claims
      .filter(({ directionId }) => direction === undefined || (directionId ?? direction) === direction)
      .map(({ stop }) => stop?.index),
  );
  const isListed = (platform: StopIndex): boolean => listed.has(platform) || listed.has(timetable.stops[platform].station);
  const stationsAt = (some: readonly StopIndex[]): Station[] => {
    const found = new Set(some.map((platform) => track.findStation(platform)));
    return stations.filter((station) => found.has(station));
  };
  const touched = stationsAt(used.filter(isListed));
  const missed = stationsAt(used.filter((platform) => !isListed(platform)));
  return { direction, served: stationsAt(used), touched, missesPlatforms: missed.some((station) => touched.includes(station)) };
}
