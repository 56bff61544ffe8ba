/** Chooses, among all that a text says, what tells the most of one line. */
import { findWays, stretchesOf } from '../section.js';
import type { Gist } from '../text/gist.js';
import type { Statement } from '../text/statements.js';
import { has } from '../text/terms.js';
import type { Reading } from './model.js';
import { listed, rangeReading, rangesOf, readStatement, type Line, type TextReading } from './text-extent.js';

const MOST_MENTIONS = 3;

/** With no word to go by, neighbours are closed themselves, and two names further apart are the ends of a stretch. */
function readNames(statement: Statement, line: Line): TextReading[] {
  const { track } = line;
  const stations = listed(statement.places, 'list', line);
  const isRun = stretchesOf(track, stations).length <= 1;
  if (rangesOf(statement.places).length > 0 || isRun)
    return readStatement(statement, line).map((reading) => ({ ...reading, saysHow: false }));
  const ways = findWays(track, stations[0], stations[1]);
  return ways.length > 0 ? [{ ...rangeReading(track, ways), statement, saysHow: false }] : [];
}

/** What a text says of one line. */
export interface TextVerdict {
  readonly readings: readonly TextReading[];
  /** The statements that trains of this line are missing. */
  readonly closures: readonly Statement[];
  /** The readings rest on names that no closure is said of. */
  readonly isGuess: boolean;
}

export function readOnLine(gist: Gist, line: Line): TextVerdict {
  const isOfLine = ({ lines }: Statement): boolean => lines.length === 0 || lines.some((route) => line.routes.includes(route));
  const closures = gist.closures.filter(isOfLine);
  const read = (statements: readonly Statement[]): TextReading[] =>
    statements.flatMap((statement) => readStatement(statement, line));
  const saying = (...events: Statement['event'][]): Statement[] => closures.filter(({ event }) => events.includes(event));
  const firstOf = (...tries: (() => TextReading[])[]): TextReading[] =>
    tries.reduce<TextReading[]>((found, attempt) => (found.length > 0 ? found : attempt()), []);

  const [direct, replaced] = [saying('stopped', 'skipped', 'closed', 'cancelled'), saying('replaced')];
  const stated = firstOf(
    () => read([...direct, ...replaced.filter(({ inHeadline }) => inHeadline)]),
    () => read(saying('limited')),
    () => read(replaced),
    () => read(saying('turned')),
  );
  // "Trains end at C; no trains to the terminus" closes all that lies beyond C.
  const turned = read(saying('turned')).filter(({ closed }) =>
    stated.every(
      (each) =>
        each.closed.length > 0 &&
        each.closed.every((station) => closed.includes(station)) &&
        rangesOf(each.statement.places).length === 0,
    ),
  );
  if (stated.length > 0) return { readings: withoutRepeats([...stated, ...turned]), closures, isGuess: false };
  if (closures.some(({ isWhole, places }) => isWhole && places.length === 0)) return { readings: [], closures, isGuess: false };

  const running = gist.running.filter(isOfLine);
  const named = gist.mentions.filter(isOfLine);
  // Many lines of names are a table, such as of a shuttle's stops.
  const isTable = closures.length > 0 && named.length > MOST_MENTIONS;
  const mentions = named.filter(({ inHeadline, terms }) => !isTable || inHeadline || has(terms, 'between'));
  const asClosure = (statement: Statement): Statement => ({
    ...statement,
    event: closures[0]?.event === 'skipped' ? 'skipped' : 'stopped',
  });
  const isOfStations = closures.some(({ event, subject }) => event === 'skipped' || subject === 'station');
  const firstRead = (statements: readonly Statement[], each: (statement: Statement) => TextReading[]): TextReading[] =>
    firstOf(...statements.map((statement) => () => each(statement)));
  // Under words that close a line, the stations of a description are mostly those of its shuttle or of other lines.
  const isTelling = ({ inHeadline, subject }: Statement): boolean => inHeadline || subject === 'station' || closures.length === 0;
  const guessed = firstOf(
    () =>
      isOfStations
        ? firstRead(
            mentions.filter(({ places }) => rangesOf(places).length === 0),
            (each) => readStatement(asClosure(each), line),
          )
        : [],
    () =>
      firstRead(mentions, (each) => readStatement(asClosure(each), line, rangesOf(each.places))).map((reading) => ({
        ...reading,
        saysHow: gist.isUnderstood,
      })),
    () =>
      running.length > 0
        ? readStatement(
            { ...running[0], event: 'limited' },
            line,
            running.flatMap(({ places }) => rangesOf(places)),
          )
        : [],
    () => firstRead(gist.shuttles, (each) => readStatement(asClosure(each), line, rangesOf(each.places))),
    () => firstRead([...closures, ...mentions], (each) => readStatement(asClosure(each), line, rangesOf(each.causePlaces))),
    () => firstRead(mentions.filter(isTelling), (each) => readNames(asClosure(each), line)),
  );
  return { readings: guessed, closures, isGuess: true };
}

/** Headline and description often say the same, or one lists stations of the stretch that the other names. */
function withoutRepeats(readings: readonly TextReading[]): TextReading[] {
  const size = ({ closed, cuts, extent }: Reading): number => closed.length + cuts.length + (extent === 'line' ? Infinity : 0);
  const isPlaced = readings.some(({ statement }) => statement.inHeadline);
  const kept: TextReading[] = [];
  for (const reading of readings.toSorted((a, b) => size(b) - size(a) || 0)) {
    const covered = kept.flatMap(({ closed, cuts }) =>
      reading.extent === 'stations' && reading.statement.inHeadline ? closed : [...closed, ...cuts.flat()],
    );
    const named = reading.closed.length > 0 ? reading.closed : reading.cuts.flat();
    // A description lists stations for many reasons, so it adds only stretches to a headline that names a place.
    const isAside =
      isPlaced &&
      !reading.statement.inHeadline &&
      rangesOf(reading.statement.places).length === 0 &&
      reading.statement.subject !== 'station';
    if (!isAside && !named.every((station) => covered.includes(station))) kept.push(reading);
  }
  return kept;
}
