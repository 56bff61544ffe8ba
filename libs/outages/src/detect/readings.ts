import { linksTouching, type Link } from '../section.js';
import type { Station } from '../stations.js';
import type { Track } from '../track.js';
import type { Reading } from './model.js';

export function unknown(reason: string): Reading {
  return { extent: 'unknown', closed: [], cuts: [], reason };
}

export function passedThrough(closed: readonly Station[], reason: string): Reading {
  return { extent: 'stations', closed, cuts: [], reason };
}

/** The line is cut at the closed stations, and on any further links given. */
export function cutAt(track: Track, closed: readonly Station[], reason: string, links: readonly Link[] = []): Reading {
  if (closed.length === track.stations.length) return { extent: 'line', closed: track.stations, cuts: [], reason };
  const cuts = [...linksTouching(track, closed), ...links.filter((link) => !link.some((end) => closed.includes(end)))];
  return { extent: 'segment', closed: track.stations.filter((station) => closed.includes(station)), cuts, reason };
}

/** Whether trains can still reach a station of a closed stretch from outside it. */
export function hasFarSide(track: Track, station: Station, stretch: readonly Station[]): boolean {
  return track.neighboursOf(station).some((next) => !stretch.includes(next));
}

export function linksWithin(track: Track, stretch: readonly Station[]): Link[] {
  return linksTouching(track, stretch).filter((link) => link.every((end) => stretch.includes(end)));
}
