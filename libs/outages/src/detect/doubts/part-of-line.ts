import type { DoubtRule, Evidence } from '../model.js';
import { wordsOf } from '../patterns.js';
import { firstSentence, sentencesOf, stationsNamedIn } from '../station-names.js';
import { findRange } from './range.js';

/** Segment closures are also sent with the route alone, and only their words tell. */
export const partOfLine: DoubtRule = (evidence, readings) => {
  const { form, trips, alert, profile } = evidence;
  if (form !== 'route' || trips || !readings.some(({ extent }) => extent === 'line')) return undefined;
  const opening = firstSentence(alert.headline);
  // After an opening that says the line is closed, "between" mostly tells riders which other line to take.
  const saysClosed = (text: string): boolean => wordsOf(profile.closureWords).test(text);
  const later = [...sentencesOf(alert.headline).slice(1), firstSentence(alert.description)];
  const ranges = later.filter((text) => saysClosed(text) || !saysClosed(opening)).map((text) => findRange(text, profile));
  const named = [opening, ...ranges].map((text) => stationsNamedIn(text ?? '', evidence));
  const part = named.find((stations) => stations.length > 0 && !spansLine(stations, evidence));
  if (part) return `It names the route alone, but its text names ${part[0][0].name}.`;
  const isVague = findRange(opening, profile) !== undefined && named[0].length === 0;
  return isVague ? 'It names the route alone, but its headline speaks of a part of the line.' : undefined;
};

function spansLine(named: ReturnType<typeof stationsNamedIn>, { track }: Evidence): boolean {
  const termini = track.stations.filter((station) => track.isTerminus(station));
  return termini.length > 1 && termini.every((terminus) => named.some((stations) => stations.includes(terminus)));
}
