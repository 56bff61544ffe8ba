import { groupsOf } from '#collections';
import { lineKey, type Route, type Timetable } from '#schedule';
import { railRoutes } from '../rail-lines.js';
import { idsOf } from '../stations.js';
import type { Gist } from '../text/gist.js';
import type { Statement } from '../text/statements.js';
import { has } from '../text/terms.js';
import { trackOf } from '../track.js';
import { isOfWholeLine, proposalOf } from './findings.js';
import type { Evidence, Finding } from './model.js';
import { railIndexOf } from './rail-index.js';
import { cutAt, unknown } from './readings.js';
import { guessExtent } from './rules.js';
import { type Line, type TextReading } from './text-extent.js';
import { readOnLine } from './text-verdict.js';

export interface TextContext {
  readonly timetable: Timetable;
  readonly feeds: readonly string[];
  /** What the selectors would close if the effect said so. */
  readonly selected: readonly Evidence[];
  /** The selectors name buses and no train. */
  readonly isOfBuses: boolean;
  /** They name something, and none of it is a rail line of the timetable. */
  readonly isAstray: boolean;
}

const TEXT_ALONE = 'Only its text speaks of a closure.';

/** The findings of an alert whose effect and selectors close nothing by themselves. */
export function textFindings(gist: Gist, context: TextContext): Finding[] {
  const found = findOnNamedLines(gist, context);
  const stretches = gist.closures.filter(
    ({ event, inHeadline, lines, places }) =>
      event !== 'limited' && inHeadline && lines.length > 0 && places.some(({ shape }) => shape === 'range'),
  );
  if (found.length > 0 || stretches.length === 0) return found;
  // The stations are not on the line that the headline seems to name, so we may have mistaken a word for its name.
  return findOnNamedLines(
    { ...gist, closures: stretches.map((closure) => ({ ...closure, lines: [], isHedged: true })) },
    context,
  );
}

function findOnNamedLines(gist: Gist, { timetable, feeds, selected, isOfBuses, isAstray }: TextContext): Finding[] {
  const { closures } = gist;
  const named = [...new Set([...closures, ...gist.mentions].flatMap(({ lines }) => lines))];
  const chosen = [...new Set(selected.filter(({ isNetwork }) => !isNetwork).flatMap(({ routes }) => routes))];
  // Bus stops are named after stations.
  if (isOfBuses && !closures.some(({ subject, lines, event }) => lines.length > 0 || (subject === 'rail' && event !== 'skipped')))
    return [];
  if (chosen.length + named.length === 0 && closures.some(({ terms }) => has(terms, 'otherLine'))) return [];
  const linesOf = (routes: readonly Route[]): Line[] =>
    groupsOf(routes, lineKey).map((ofLine) => {
      const track = trackOf(timetable, ofLine);
      const listed = selected.flatMap(({ stations }) => stations.flatMap(({ stops }) => track.findStation(stops[0].index) ?? []));
      return { timetable, routes: ofLine, track, listed };
    });
  const placed = (routes: readonly Route[], mayGuess: boolean): Finding[] =>
    linesOf(routes).flatMap((line) => {
      const { readings, isGuess, closures: own } = readOnLine(gist, line);
      if (isGuess && (!mayGuess || (closures.length > 0 && own.length === 0))) return [];
      const isWorthAsking = ({ statement, extent }: TextReading): boolean =>
        own.length > 0 || !gist.isUnderstood || (extent !== 'stations' && isOpenQuestion(statement, gist));
      const doubt = !isGuess
        ? TEXT_ALONE
        : own.length > 0
          ? `${TEXT_ALONE} The place is a guess.`
          : 'Its text names stations, in words that Stopgap cannot read.';
      return readings.filter(isWorthAsking).map((reading) => ({
        ...proposalOf(line, reading, reading.statement, doubt),
        isPlain: !isGuess && isPlain(reading.statement, gist),
      }));
    });

  const everyLine = (): Route[] => routesAtNames(timetable, feeds, gist);
  const unplaced = (routes: readonly Route[]): Finding[] =>
    linesOf(routes).flatMap((line) => {
      // A description that closes stations of another line is a note about that line.
      const own = readOnLine(gist, line).closures.filter(
        ({ inHeadline, places }) => inHeadline || !places.some(({ shape }) => shape === 'list'),
      );
      const lead = own.find(({ inHeadline }) => inHeadline) ?? own[0];
      if (!lead || own.every(({ event }) => event === 'limited')) return [];
      const subject = selected.find(({ routes: some, stations }) => stations.length > 0 && some.includes(line.routes[0]));
      const guesses = subject ? guessExtent({ ...subject, passes: lead.event === 'skipped' }) : [];
      if (subject && guesses.length > 0)
        return guesses.map((reading) =>
          proposalOf({ ...line, routes: subject.routes, track: subject.track }, reading, lead, TEXT_ALONE, subject.directionId),
        );
      const isWhole =
        own.every((each) => isOfWholeLine(each) || (each.event === 'replaced' && !each.isPart)) ||
        own.some((each) => each.isWhole && isOfWholeLine(each));
      const reading = isWhole ? cutAt(line.track, line.track.stations, '') : unknown('');
      return {
        ...proposalOf(
          line,
          reading,
          lead,
          isWhole ? TEXT_ALONE : `${TEXT_ALONE} It does not say where, in the timetable's names.`,
        ),
        isPlain: isWhole && isPlain(lead, gist) && lead.event !== 'replaced',
      };
    });

  const likely = chosen.length > 0 ? chosen : named;
  const found = placed(likely, true);
  const done = new Set(found.flatMap(({ routes }) => routes));
  const isNamedAlone = (route: Route): boolean =>
    closures.some((each) => each.lines.includes(route) && each.places.length === 0 && each.inHeadline);
  if (found.length > 0)
    return joined(timetable, [...found, ...unplaced(likely.filter((route) => !done.has(route) && isNamedAlone(route)))]);
  // The selectors may name the wrong line, or none.
  const elsewhere = placed(
    everyLine().filter((route) => !likely.includes(route)),
    likely.length === 0,
  );
  const rail = railRoutes(timetable).filter(({ feed }) => feeds.includes(feed));
  const isOfNetwork =
    likely.length === 0 &&
    (!isAstray || (!isOfBuses && new Set(rail.map(lineKey)).size === 1)) &&
    closures.some(
      ({ subject, isWhole, places }) => places.length === 0 && (subject === 'rail' || (subject === 'service' && isWhole)),
    );
  const rest = unplaced(isOfNetwork ? rail : likely);
  return joined(
    timetable,
    elsewhere.length > 0 && !rest.some(({ reading }) => reading.extent === 'line' && likely.length > 0) ? elsewhere : rest,
  );
}

/** Sure enough to publish for a source whose text is trusted. */
function isPlain({ isHedged, isPast, event }: Statement, gist: Gist): boolean {
  return !isHedged && !isPast && event !== 'turned' && !gist.isMaybeOver;
}

/** A stretch in words that we know, but none that says what happens there. Shuttles along a line mostly replace it. */
function isOpenQuestion(statement: Statement, gist: Gist): boolean {
  if (gist.denial?.isFirm || gist.statements.some(({ event }) => event === 'other')) return false;
  const runsBuses = ({ subject, event, terms }: Statement): boolean =>
    subject === 'bus' && (event === 'running' || has(terms, 'shuttle')) && !has(terms, 'otherLine');
  if (gist.statements.some(runsBuses)) return gist.denial?.reason !== 'facility';
  const isMention = gist.mentions.some(({ terms }) => terms === statement.terms);
  return isMention && has(statement.terms, 'between') && !gist.denial;
}

function routesAtNames(timetable: Timetable, feeds: readonly string[], { statements }: Gist): Route[] {
  const places = statements.flatMap((each) => [...each.places, ...each.causePlaces]);
  const fits = places.flatMap((place) =>
    place.shape === 'range' ? [place.from] : place.shape === 'beyond' ? [place.station] : place.stations,
  );
  const { routesAt } = railIndexOf(timetable);
  const routes = fits.flatMap((each) =>
    [...each.keys()].flatMap(({ stops }) => stops.flatMap(({ index }) => [...(routesAt.get(index) ?? [])])),
  );
  return [...new Set(routes)].filter(({ feed }) => feeds.includes(feed));
}

/** Lines that lose the same stations are one outage. */
function joined(timetable: Timetable, findings: readonly Finding[]): Finding[] {
  const keyOf = ({ routes, reading, directionId, doubt }: Finding): string =>
    JSON.stringify([
      routes[0].feed,
      reading.extent,
      directionId,
      doubt,
      reading.extent === 'line' || [idsOf(reading.closed).sort(), idsOf(reading.cuts.flat()).sort()],
    ]);
  return groupsOf(findings, keyOf).map((same) => {
    const routes = [...new Set(same.flatMap((finding) => finding.routes))].sort((a, b) => a.index - b.index);
    if (same[0].reading.extent !== 'line') return { ...same[0], routes };
    const track = trackOf(timetable, routes);
    return { ...same[0], routes, track, reading: cutAt(track, track.stations, '') };
  });
}
