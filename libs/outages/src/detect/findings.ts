import { type Station } from '../stations.js';
import type { Statement } from '../text/statements.js';
import { has } from '../text/terms.js';
import type { Finding, Reading } from './model.js';
import { unknown } from './readings.js';
import { findDirection } from './text-direction.js';
import { type Line } from './text-extent.js';

export const touched = ({ closed, cuts }: Reading): Station[] => [...closed, ...cuts.flat()];
export const placeOf = (reading: Reading): readonly Station[] =>
  reading.closed.length > 0 ? reading.closed : reading.cuts.flat();

function isSameSet(a: readonly Station[], b: readonly Station[]): boolean {
  return a.every((station) => b.includes(station)) && b.every((station) => a.includes(station));
}

export function closeTheSame(a: readonly Reading[], b: readonly Reading[]): boolean {
  return (
    isSameSet(a.flatMap(placeOf), b.flatMap(placeOf)) &&
    a.some(({ closed }) => closed.length > 0) === b.some(({ closed }) => closed.length > 0)
  );
}

/** What a statement proposes. One direction that the timetable cannot tell is not proposed as both. */
export function proposalOf(
  line: Line,
  reading: Reading,
  statement: Statement | undefined,
  doubt: string,
  given?: 0 | 1,
): Finding {
  const { routes, track, listed } = line;
  const heading = statement?.event === 'turned' || statement?.event === 'limited' ? undefined : statement?.heading;
  const directionId = given ?? (heading && findDirection(heading, line, touched(reading)));
  const finding = { routes, track, stations: listed, witnesses: ['text'] as const, statement, doubt };
  if (!heading || directionId !== undefined) return { ...finding, reading, directionId };
  const stations = reading.extent === 'line' ? listed : placeOf(reading);
  return {
    ...finding,
    stations,
    reading: unknown(''),
    doubt: `${doubt} The text speaks of one direction, and the timetable does not tell which.`,
  };
}

/** Whether a closure that names no station is one of a whole line. */
export function isOfWholeLine({ event, subject, isPart, places, terms }: Statement): boolean {
  const isOfStation =
    event === 'skipped' || event === 'turned' || event === 'limited' || subject === 'station' || has(terms, 'station');
  return !isPart && !isOfStation && places.length === 0;
}
