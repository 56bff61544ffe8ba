/** Sets the text of an alert beside its selectors. */
import { lineKey, type Route, type Timetable } from '#schedule';
import { groupsOf } from '#values';
import { railRoutes } from '../rail-lines.js';
import { idsOf, type Station } from '../stations.js';
import type { Gist } from '../text/gist.js';
import type { Statement } from '../text/statements.js';
import { has } from '../text/terms.js';
import { trackOf } from '../track.js';
import type { Evidence, Finding, Reading } from './model.js';
import { cutAt, unknown } from './readings.js';
import { railIndexOf } from './rail-index.js';
import { guessExtent, readExtent } from './rules.js';
import { findDirection, readOnLine, stationsFor, type Line, type TextReading } from './text-extent.js';

const touched = ({ closed, cuts }: Reading): Station[] => [...closed, ...cuts.flat()];
const placeOf = (reading: Reading): readonly Station[] => (reading.closed.length > 0 ? reading.closed : reading.cuts.flat());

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
function proposalOf(line: Line, reading: Reading, statement: Statement | undefined, doubt: string, given?: 0 | 1): Finding {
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
function isOfWholeLine({ event, subject, isPart, places, terms }: Statement): boolean {
  const isOfStation =
    event === 'skipped' || event === 'turned' || event === 'limited' || subject === 'station' || has(terms, 'station');
  return !isPart && !isOfStation && places.length === 0;
}

/** The findings for routes that the effect and the selectors close. They are published unless the text says otherwise. */
export function selectorFindings(timetable: Timetable, evidence: Evidence, gist: Gist | undefined): Finding[] {
  const { routes, track, stations, directionId, trips, form } = evidence;
  const line: Line = { timetable, routes, track, listed: stations };
  const text = gist && readOnLine(gist, line);
  const closures = text?.closures ?? [];
  const passes =
    closures.some(({ event }) => event === 'skipped') &&
    !text?.readings.some((each) => each.saysHow && each.statement.event !== 'skipped');
  const readings = readExtent({ ...evidence, passes });
  if (readings.length === 0) return [];
  const base = { routes, track, stations, directionId, trips, witnesses: ['selectors'] as const };
  const [lead] = closures;
  const isClear = readings.every(({ extent }) => extent !== 'unknown');
  const own = isClear ? readings : guessExtent({ ...evidence, passes });
  const ask = (doubt: string, guesses = own): Finding[] =>
    guesses.length === 0
      ? [{ ...base, reading: unknown(''), doubt, statement: lead }]
      : guesses.map((reading) => ({
          ...proposalOf(line, reading, trips ? undefined : lead, doubt, directionId),
          trips,
          witnesses: base.witnesses,
        }));
  const propose = (some: readonly TextReading[], doubt: string): Finding[] =>
    some.map((reading) => proposalOf(line, reading, reading.statement, doubt, directionId));

  // Names that nothing is said of may be advice, so they count against listed stations only when they mark out another stretch.
  const isAside = (reading: TextReading): boolean =>
    form !== 'route' &&
    ((placeOf(reading).every((station) => own.some((each) => touched(each).includes(station))) && reading.extent !== 'segment') ||
      (!reading.statement.inHeadline && gist!.isUnderstood && reading.extent === 'stations'));
  const said = trips ? [] : (text?.readings ?? []).filter((reading) => !(text!.isGuess && isAside(reading)));
  if (!isClear)
    return said.length > 0
      ? propose(said, readings[0].reason)
      : ask(readings[0].reason, lead && !isOfWholeLine(lead) ? own.filter(({ extent }) => extent !== 'line') : own);

  const near = said.filter((reading) =>
    readings.some((each) => placeOf(reading).some((station) => touched(each).includes(station))),
  );
  if (said.length > 0) {
    const isOtherManner = near.some(
      ({ extent, saysHow }) => saysHow && readings.every((each) => (each.extent === 'stations') !== (extent === 'stations')),
    );
    // A terminus that the selectors cut off has no trains, whether or not they list it.
    const isCutOff = (station: Station): boolean =>
      track
        .neighboursOf(station)
        .every((next) => readings.some(({ extent, closed }) => extent === 'segment' && closed.includes(next)));
    const cutOff = near.flatMap(({ closed }) => closed.filter(isCutOff));
    if (
      !closeTheSame(
        near,
        readings.map((each) => ({ ...each, closed: [...each.closed, ...cutOff] })),
      )
    )
      return propose(said, 'Its text names another extent than its selectors.');
    if (isOtherManner) return propose(said, 'Its text and its selectors differ on whether trains pass through.');
  }
  const doubt =
    trips || !gist
      ? undefined
      : findContradiction(
          evidence,
          gist,
          closures,
          near.map(({ statement }) => statement),
          readings,
          line,
        );
  if (doubt) return ask(doubt.reason, doubt.isElsewhere ? [] : own);
  const statement = near[0]?.statement ?? lead;
  const confirmed = readings.map((reading): Finding => ({
    ...base,
    reading,
    statement,
    witnesses: statement && !(text!.isGuess && near.length > 0) ? ['selectors', 'text'] : ['selectors'],
  }));
  return [
    ...confirmed,
    ...propose(
      said.filter((reading) => !near.includes(reading)),
      'Its text also names a place that its selectors do not.',
    ),
  ];
}

/** Why selectors whose stations the text does not dispute are still not to be published. */
function findContradiction(
  { form, directionId, routes }: Evidence,
  gist: Gist,
  closures: readonly Statement[],
  agreeing: readonly Statement[],
  readings: readonly Reading[],
  line: Line,
): { reason: string; isElsewhere?: boolean } | undefined {
  const statements = agreeing.length > 0 ? agreeing : closures.slice(0, 1);
  const [lead] = statements;
  if (gist.denial) return { reason: `Its text says "${gist.denial.statement.words}".` };
  const aside = gist.closures.length === 0 && gist.statements.find(({ event, inHeadline }) => inHeadline && event === 'other');
  if (aside && form === 'route') return { reason: `Its text says "${aside.words}".` };
  if (gist.isMaybeOver) return { reason: 'Its text also says that trains are running again.' };
  if (gist.closures.length > 0 && closures.length === 0) return { reason: 'Its text closes another line than its selectors.' };
  if (lead?.isHedged || lead?.isPast) return { reason: `Its text says "${lead.words}".` };
  const named = closures.flatMap(({ lines }) => lines);
  if (form === 'stop' && named.length > 0 && routes.some((route) => !named.includes(route)))
    return { reason: 'Its selectors close the station on every line, but its text names only some.' };
  const opening = lead ?? gist.statements.find(({ inHeadline, event }) => inHeadline && !event);
  if (directionId === undefined && opening?.heading && statements.every(({ heading }) => heading) && opening.event !== 'turned')
    return { reason: 'Its text speaks of one direction, but its selectors cover both.' };
  if (agreeing.length > 0) return undefined;
  if (form === 'route') {
    const isPart =
      closures.some((each) => !isOfWholeLine(each) && (each.event !== 'replaced' || each.isPart)) &&
      !closures.some(({ isWhole }) => isWhole);
    // Where no word that we know closes the line, any station that it names may be all that is meant.
    const isLocal = ({ event, places, causePlaces, inHeadline, isPart, terms }: Statement): boolean =>
      event !== 'advice' && (places.length + causePlaces.length > 0 || (isPart && (inHeadline || has(terms, 'between'))));
    const isVague = closures.length === 0 && gist.statements.some(isLocal);
    return isPart || isVague
      ? { reason: 'It names the route alone, but its text speaks of a part of the line.', isElsewhere: true }
      : undefined;
  }
  // A range with one end on another line can still show that the selectors stop short.
  const covered = readings.flatMap(touched);
  const ends = closures.flatMap(({ places }) =>
    places.flatMap((place) => (place.shape === 'range' ? [place.from, ...place.to] : [])),
  );
  const outside = ends
    .map((fits) => stationsFor(fits, line))
    .find((stations) => stations.length > 0 && !stations.some((station) => covered.includes(station)));
  if (outside) return { reason: `Its text names ${outside[0].name}, which is outside what its selectors list.` };
  const isStretch = closures.some((each) => each.event !== 'skipped' && has(each.terms, 'between') && each.isPart);
  return isStretch && readings.every(({ extent }) => extent === 'stations')
    ? { reason: 'Its selectors close single stations, but its text speaks of a stretch.' }
    : undefined;
}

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
export function textFindings(gist: Gist, { timetable, feeds, selected, isOfBuses, isAstray }: TextContext): Finding[] {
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
