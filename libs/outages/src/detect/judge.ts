import type { Outage, Period } from '#events';
import type { Alert, AlertPeriod } from '#realtime';
import type { Timetable } from '#schedule';
import type { AlertProfile, AlertSignal } from '#settings';
import { parseTime, type EpochSeconds } from '#time';
import { mergePeriods } from '../periods.js';
import type { Denial, Gist } from '../text/gist.js';
import type { TextReader } from '../text/reader.js';
import { timesOf } from '../text/times.js';
import { timingOf } from '../text/windows.js';
import { resolveSelector } from './claims.js';
import { outageOf } from './describe.js';
import { findPeriodOf } from './listed-trips.js';
import type { Claim, Evidence, Finding, IgnoredReason } from './model.js';
import { selectorFindings } from './selector-findings.js';
import { describeSignal, findSignal } from './signals.js';
import { subjectsOf, withBusBeside, withStrayStop } from './subjects.js';
import { textFindings } from './text-findings.js';
import { findHold, type Trust } from './trust.js';

export interface JudgeContext {
  readonly timetable: Timetable;
  readonly feeds: readonly string[];
  readonly profile: AlertProfile;
  readonly reader: TextReader;
  readonly trust: Trust;
}

export interface Verdict {
  readonly outages: readonly Outage[];
  readonly reason?: IgnoredReason;
  /** It rests on words such as "tonight", and so holds only for a while. */
  readonly isDated?: boolean;
}

/** With these, stations in words that we cannot read are no sign of a closure. */
const HARMLESS_EFFECTS = ['SIGNIFICANT_DELAYS', 'ACCESSIBILITY_ISSUE', 'ADDITIONAL_SERVICE', 'STOP_MOVED', 'NO_EFFECT'];

const DENIALS: Record<Denial, IgnoredReason> = {
  resumed: 'resumed',
  'few-trips': 'few-trips',
  delays: 'delays',
  facility: 'not-rail',
  bus: 'not-rail',
};

const ignored = (reason: IgnoredReason): Verdict => ({ outages: [], reason });

/** The verdict on an alert that need not be read closely, as most need not. */
export function screenAlert(alert: Alert, { timetable, feeds, profile, reader }: JudgeContext): Verdict | undefined {
  if (alert.own) return ignored('own');
  if (alert.closed) return ignored('closed');
  const marked = findSignal(alert, profile);
  if (marked?.means === 'nothing') return ignored('not-an-outage');
  const isOfBuses =
    alert.selectors.length > 0 && alert.selectors.every((selector) => resolveSelector(timetable, feeds, selector) === 'not-rail');
  if (marked && !isOfBuses) return undefined;
  if (reader.mayClose(alert, !isOfBuses && !HARMLESS_EFFECTS.includes(alert.effect))) return undefined;
  return ignored(marked ? 'not-rail' : 'not-an-outage');
}

export function judgeAlert(alert: Alert, context: JudgeContext, now: EpochSeconds): Verdict {
  const { timetable, feeds, profile, reader } = context;
  const marked = findSignal(alert, profile);
  const gists = reader.read(alert);
  const gist: Gist | undefined = gists[0];
  const isSuspect =
    gist &&
    (gist.closures.length > 0 || (gist.mentions.length + gist.shuttles.length > 0 && !HARMLESS_EFFECTS.includes(alert.effect)));
  if (!marked && !isSuspect) return ignored('not-an-outage');

  const resolved = alert.selectors.map((selector) => resolveSelector(timetable, feeds, selector));
  const claims = resolved.flatMap((result): Claim[] => (typeof result === 'string' ? [] : result));
  const hasRoute = claims.some(({ via }) => via === 'route' || via === 'trip');
  const signal = claims.length > 0 && (hasRoute || !marked?.needsRoute) ? marked : undefined;
  const selected = evidenceOf(alert, claims, resolved, context, signal);
  if (claims.length > 0 && selected.length === 0) return ignored(signal ? 'few-trips' : 'not-an-outage');
  const denial = gist?.denial?.isFirm ? gist.denial.reason : undefined;
  // Words about a bus may be about the one that replaces the line which the selectors name.
  if (marked && denial && !(denial === 'bus' && hasRoute) && !selected.some(({ trips }) => trips))
    return ignored(DENIALS[denial]);

  const isOfBuses = !hasRoute && resolved.includes('not-rail');
  const find = (text: Gist | undefined): Finding[] =>
    signal
      ? selected.flatMap((evidence) => selectorFindings(timetable, evidence, text))
      : text
        ? textFindings(text, { timetable, feeds, selected, isOfBuses, isAstray: claims.length === 0 && resolved.length > 0 })
        : [];
  const findings = withOtherTranslations(gists, find);
  if (findings.length > 0) return describe(alert, findings, gists, signal, context, now);
  if (signal) return ignored('nothing-closed');
  if (claims.length > 0 || !(marked ?? gist?.closures.length)) return ignored(marked ? 'not-rail' : 'not-an-outage');
  return ignored(alert.selectors.length === 0 ? 'no-selectors' : resolved.includes('not-rail') ? 'not-rail' : 'unknown-ids');
}

function evidenceOf(
  alert: Alert,
  claims: Claim[],
  resolved: readonly unknown[],
  { timetable, profile }: JudgeContext,
  signal?: AlertSignal,
): Evidence[] {
  const unresolved = alert.selectors.filter((_, i) => typeof resolved[i] === 'string');
  const stray = unresolved.find(({ stopId, routeId, trip }) => stopId && !routeId && !trip);
  const bus = unresolved.find(({ stopId, routeId }) => routeId && !stopId);
  const withStray = stray ? withStrayStop(claims, stray.stopId!, profile) : claims;
  const subjects = subjectsOf(timetable, bus ? withBusBeside(withStray, bus.routeId!, profile) : withStray, profile);
  const isNetwork = claims.every(({ via }) => via === 'network');
  const isNarrowed = alert.selectors.some(({ stopId, otherFields, trip }) => stopId ?? otherFields ?? trip?.tripId);
  return subjects.map((subject) => ({ ...subject, profile, means: signal?.means ?? 'closed', isNetwork, isNarrowed }));
}

/** The first translation that gives an extent is taken. Where another as well understood gives a different one, nothing is sure. */
function withOtherTranslations(gists: readonly Gist[], find: (gist: Gist | undefined) => Finding[]): Finding[] {
  const all = (gists.length > 0 ? gists.filter(({ rank }) => rank === gists[0].rank) : [undefined]).map(find);
  const keyOf = (findings: readonly Finding[]): string =>
    findings
      .map(({ reading }) =>
        reading.closed
          .map(({ stops }) => stops[0].id)
          .sort()
          .join(),
      )
      .sort()
      .join(' ');
  const isPlaced = (findings: readonly Finding[]): boolean => findings.some(({ reading }) => reading.extent !== 'unknown');
  const placed = all.filter(isPlaced);
  const best =
    placed.find((findings) => findings.some(({ doubt, reading }) => doubt && reading.extent !== 'line')) ?? placed[0] ?? all[0];
  if (
    all.every((other) =>
      isPlaced(other) ? keyOf(other) === keyOf(best) : best.every(({ reading }) => reading.extent !== 'line'),
    )
  )
    return best;
  return best.map((finding) => ({
    ...finding,
    isPlain: false,
    doubt: finding.doubt ?? 'Its translations do not agree on what is closed.',
  }));
}

function describe(
  alert: Alert,
  findings: readonly Finding[],
  gists: readonly Gist[],
  signal: AlertSignal | undefined,
  context: JudgeContext,
  now: EpochSeconds,
): Verdict {
  const { timetable, trust } = context;
  const zone = timetable.timeZone;
  const isShownOnly = alert.periods.length === 0 && alert.shownPeriods !== undefined;
  const given = isShownOnly ? alert.shownPeriods : alert.periods;
  const stated = mergePeriods(given.length > 0 ? given.map((period) => inZone(period, zone)) : [{}]);
  if (stated.length === 0) return ignored('empty-period');
  const origin = { alertIds: [alert.id], headline: alert.headline, signal: signal && describeSignal(alert, signal) };
  let isDated = false;
  const outages = findings.map((finding) => {
    const { statement, trips } = finding;
    const gist = gists.find(({ statements }) => statements.some(({ terms }) => terms === statement?.terms)) ?? gists.at(0);
    const times = gist && !alert.hasImpactPeriods && !trips ? timesOf(gist, statement) : undefined;
    const timing = times && timingOf(times, isShownOnly ? [{ start: stated[0].start }] : stated, zone, now);
    isDated ||= times !== undefined;
    const timeDoubt =
      (alert.timeFault && `Its period is in doubt: ${alert.timeFault}.`) ??
      (isShownOnly && !trips ? 'It has only a communication_period, which says when to show it.' : undefined) ??
      (timing?.disagrees ? 'Its text gives other days or hours than its periods.' : undefined);
    const doubt = findHold(finding, timeDoubt, trust);
    const reading =
      finding.doubt && !doubt
        ? { ...finding.reading, reason: 'Its text closes this, and the text of this source is trusted.' }
        : finding.reading;
    const ofTrips = alert.periods.length === 0 && trips && findPeriodOf(timetable, trips);
    return outageOf(
      timetable,
      { ...finding, reading, doubt },
      ofTrips ? [ofTrips] : timing?.periods.length ? timing.periods : stated,
      origin,
    );
  });
  return { outages, isDated };
}

function inZone({ start, end, localStart, localEnd }: AlertPeriod, zone: string): Period {
  return {
    start: start ?? (localStart ? parseTime(localStart, zone) : undefined),
    end: end ?? (localEnd ? parseTime(localEnd, zone) : undefined),
  };
}
