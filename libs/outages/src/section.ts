import type { Outage } from '#events';
import { pathMetres } from '#geo';
import { idsOf, type Station } from './stations.js';
import { stretchesBetween, type Track } from './track.js';

/** A way this many times as long as the shortest goes round a loop, and is not between the two stations. */
const LONGEST_ALTERNATIVE = 2;

export type Link = readonly [Station, Station];

/** Whether a train goes round a circle through both stations, so that there are two ways between them. */
export function shareRing(track: Track, a: Station, b: Station): boolean {
  // A trip that goes out and back also ends where it began, but sees most stations twice.
  const isRing = (course: readonly Station[]): boolean =>
    course[0] === course.at(-1) && new Set(course).size >= 0.75 * course.length;
  return track.courses.some((course) => isRing(course) && course.includes(a) && course.includes(b));
}

/**
 * The ways from one station to another, shortest first: several where the directions use different streets or the line
 * splits and joins again. On a ring it is the shorter way, and at equal length the one that leads from `from` to `to`.
 */
export function findWays(track: Track, from: Station, to: Station): Station[][] {
  if (from === to) return [[from]];
  const byLength = (a: Station[], b: Station[]): number => Math.round(pathMetres(a) - pathMetres(b));
  const ridden = shareRing(track, from, to)
    ? []
    : track.courses.flatMap((course) => stretchesBetween(course, from, to)).sort(byLength);
  if (ridden.length > 0) return ridden.filter((way) => pathMetres(way) <= LONGEST_ALTERNATIVE * pathMetres(ridden[0]));
  const paths = [track.findPath(from, to), track.findPath(to, from)?.reverse()].filter((path) => path !== undefined);
  return paths.sort(byLength).slice(0, 1);
}

/** Each link of the ways, once. */
export function linksAlong(ways: readonly (readonly Station[])[]): Link[] {
  const links: Link[] = [];
  for (const way of ways) {
    way.slice(1).forEach((to, i) => {
      if (!links.some((link) => link.includes(way[i]) && link.includes(to))) links.push([way[i], to]);
    });
  }
  return links;
}

/** Splits stations into the groups that track joins with no other station in between. */
export function stretchesOf(track: Track, stations: readonly Station[]): Station[][] {
  const left = new Set(stations);
  const stretches: Station[][] = [];
  for (const first of track.stations) {
    if (!left.delete(first)) continue;
    const stretch = [first];
    for (const station of stretch) stretch.push(...track.neighboursOf(station).filter((next) => left.delete(next)));
    stretches.push(track.stations.filter((station) => stretch.includes(station)));
  }
  return stretches;
}

/** Every link that has one of the stations at an end. */
export function linksTouching(track: Track, stations: Iterable<Station>): Link[] {
  const done = new Set<Station>();
  return [...stations].flatMap((station) => {
    done.add(station);
    return track
      .neighboursOf(station)
      .filter((next) => !done.has(next))
      .map((next): Link => [station, next]);
  });
}

/** A station made of several stops is named by each of them, so that a cut can be looked up by either direction's ids. */
export function cutsOf(track: Track, links: readonly Link[]): Outage['cuts'] {
  const position = (station: Station): number => track.stations.indexOf(station);
  return links
    .map((link) => link.toSorted((a, b) => position(a) - position(b)))
    .sort((a, b) => position(a[0]) - position(b[0]) || position(a[1]) - position(b[1]))
    .flatMap(([a, b]) => idsOf([a]).flatMap((from) => idsOf([b]).map((to): [string, string] => [from, to])));
}
