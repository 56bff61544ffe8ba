/** Sets the text of an alert beside its selectors. */
import { type Timetable } from '#schedule';
import { type Station } from '../stations.js';
import type { Gist } from '../text/gist.js';
import { TIME_WORDS } from '../text/predicates.js';
import type { Statement } from '../text/statements.js';
import { has, is, type Term } from '../text/terms.js';
import { closeTheSame, isOfWholeLine, placeOf, proposalOf, touched } from './findings.js';
import type { Evidence, Finding, Reading } from './model.js';
import { unknown } from './readings.js';
import { guessExtent, readExtent } from './rules.js';
import { stationsFor, type Line, type TextReading } from './text-extent.js';
import { readOnLine } from './text-verdict.js';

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
  const aside = gist.closures.length === 0 && gist.isUnderstood && gist.statements.find(saysSomethingElse);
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
  if (
    lead &&
    (form !== 'route' || agreeing.length > 0 || isOfWholeLine(lead)) &&
    hasUnreadLimit(lead, form === 'route' && agreeing.length === 0)
  )
    return { reason: `Its text may limit the closure: "${lead.words}".` };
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

/** A headline that says of the trains what is no closure, or what we cannot read. A bare title such as "Works" does not. */
function saysSomethingElse({ event, subject, terms, inHeadline }: Statement): boolean {
  const isUnread = has(terms, 'not') || ((subject === 'rail' || subject === 'service') && terms.some(isUnknown));
  return inHeadline && (event ? event !== 'advice' && subject !== 'bus' : isUnread);
}

/** Codes such as "S12" say nothing. */
function isUnknown({ kinds, word }: Term): boolean {
  return kinds.length === 0 && !/\d\D|\D\d/.test(word);
}

/**
 * "Closed on Thanksgiving", "for the school holidays": a word that we do not know may say when. It holds back a whole line,
 * and any closure that is said to lie ahead. What follows "for" is otherwise the reason.
 */
function hasUnreadLimit({ terms }: Statement, isWholeLine: boolean): boolean {
  const isAhead = has(terms, 'future') && !has(terms, ...TIME_WORDS);
  const reason = isAhead ? -1 : terms.findIndex((term) => is(term, 'for'));
  return (isWholeLine || isAhead) && terms.slice(0, reason < 0 ? undefined : reason).some(isUnknown);
}
