import type { Outage } from '#events';
import { idsOf, metresApart, type Station } from './stations.js';
import { lengthOf, type Track } from './track.js';

/** The two directions of a tram may use parallel streets this far apart. */
const ALONGSIDE_METRES = 600;

export type Link = readonly [Station, Station];

/** The stations from one to another by the shorter way, then those that only the opposite direction calls at. */
export function findSection(track: Track, from: Station, to: Station): Station[] | undefined {
  const [shorter, other] = [track.findPath(from, to), track.findPath(to, from)?.reverse()]
    .filter((path) => path !== undefined)
    .sort((a, b) => Math.round(lengthOf(a) - lengthOf(b)));
  if (!shorter || !other) return shorter;
  const apart = other.filter((station) => !shorter.includes(station));
  const isAlongside = (station: Station): boolean => shorter.some((near) => metresApart(station, near) <= ALONGSIDE_METRES);
  const isOneWay = (station: Station): boolean =>
    track.neighboursOf(station).every((next) => !track.hasLink(station, next) || !track.hasLink(next, station));
  return apart.every(isAlongside) ? [...shorter, ...apart.filter(isOneWay)] : shorter;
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
