import { entryOf } from '#values';
import { plainName, type Station } from '../stations.js';
import type { Track } from '../track.js';
import type { Evidence } from './model.js';

/** Shorter names are too like ordinary words and line codes. */
const SHORTEST_NAME = 3;

const namesByTrack = new WeakMap<Track, [string, Station[]][]>();

/** The longest first. People shorten "Kendall/MIT" and "Far Rockaway-Mott Av" to their first part, so that is a name too. */
function namesOf(track: Track): [string, Station[]][] {
  return entryOf(namesByTrack, track, () => {
    const names = new Map<string, Station[]>();
    for (const station of track.stations) {
      for (const name of new Set([station.name, station.name.split(/[-–/(,]/)[0]].map(plainName))) {
        if (name.length >= SHORTEST_NAME) entryOf(names, name, (): Station[] => []).push(station);
      }
    }
    return [...names].sort(([a], [b]) => b.length - a.length);
  });
}

/** For each name in the text, the stations of the line that it may stand for. A line named after a station names none. */
export function stationsNamedIn(text: string, { track, routes }: Evidence): Station[][] {
  // One word in brackets tells two stations of the same name apart: "Myrtle Av (Broadway)".
  const bare = text.replace(/\(\p{L}+\)/gu, '');
  let rest = ` ${plainName(bare)} `;
  const take = (name: string): boolean => {
    if (!rest.includes(` ${name} `)) return false;
    rest = rest.replaceAll(` ${name} `, ' | ');
    return true;
  };
  for (const route of routes) take(plainName(route.longName));
  return namesOf(track).flatMap(([name, stations]) => (take(name) ? [stations] : []));
}

export function sentencesOf(text = ''): string[] {
  return text.split(/\n|[.!;] | [-–] (?=take|use)/i);
}

/** What closed is said first; advice on other lines and stations follows. */
export function firstSentence(text = ''): string {
  return sentencesOf(text.trim())[0];
}
