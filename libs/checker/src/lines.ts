import { groupBy } from '#collections';
import type { RunRef } from '#events';
import { pathMetres } from '#geo';
import type { Route, Stop } from '#schedule';
import { isNamed } from '#settings';
import { HOUR } from '#time';
import { counted, percent } from '#wording';
import { broken, type Check, type Submission } from './submission.js';

const isPlanned = ({ spans, from }: Submission, start: number): boolean =>
  start >= from && spans.some((span) => start >= span.from && start < span.until);

/** The lines whose scheduled trips the plan changes. */
function touchedBy(submission: Submission): Route[] {
  const { times, buses } = submission;
  const changed = [...buses.cancelled, ...buses.retimed].filter(({ start }) => isPlanned(submission, start));
  return [...new Set(changed.flatMap(({ feed, routeId }) => times.timetable.findRoute(feed, routeId) ?? []))];
}

function stopsOfRun({ times: { timetable } }: Submission, { feed, tripId }: RunRef): Stop[] {
  return timetable.findTrip(feed, tripId)?.pattern.stops.map((stop) => timetable.stops[stop]) ?? [];
}

/** The stops of each trip that the plan takes away, and of each that it adds. */
function changesOf(submission: Submission): { gone: Stop[][]; added: Stop[][] } {
  const { times, buses } = submission;
  const gone = buses.cancelled.filter(
    ({ start, replacedBy }) => isPlanned(submission, start) || (replacedBy && start >= submission.from),
  );
  const replacing = new Set(buses.cancelled.map(({ replacedBy }) => replacedBy));
  const replacingGone = new Set(gone.map(({ replacedBy }) => replacedBy));
  const added = buses.added.filter(({ id, calls }) =>
    replacing.has(id) ? replacingGone.has(id) : calls[0].departure >= submission.from,
  );
  return {
    gone: gone.map((ref) => stopsOfRun(submission, ref)),
    added: added.map(({ feed, calls }) => calls.flatMap(({ stopId }) => times.timetable.findStop(feed, stopId) ?? [])),
  };
}

export const protectedLinesStand: Check = (submission) =>
  touchedBy(submission)
    .filter((route) => submission.limits.protectedRoutes.some((name) => isNamed(route, name)))
    .map(({ name }) => broken(`Line ${name} is protected, but has trips that are changed.`));

export const fewLinesAreTouched: Check = (submission) => {
  const [touched, allowed = Infinity] = [touchedBy(submission).length, submission.limits.linesTouched];
  const message = `${counted(touched, 'line is', 'lines are')} touched; the limit is ${allowed}.`;
  return touched > allowed ? [{ limit: 'lines-touched', shortfall: touched - allowed, message }] : [];
};

export const stopsKeepTheirDepartures: Check = (submission) => {
  const {
    times: { timetable },
    limits,
    spans,
    earlier,
  } = submission;
  if (spans.length === 0) return [];
  const routes = new Set(touchedBy(submission).map(({ index }) => index));
  const scheduled = timetable
    .runsDuring({ from: spans[0].from, until: spans[spans.length - 1].until }, routes)
    .filter(({ start }) => isPlanned(submission, start));
  const { gone, added } = changesOf(submission);
  const goneBefore = earlier ? changesOf({ ...submission, buses: earlier }).gone : [];
  const departures = (trips: readonly (readonly Stop[])[]): Map<Stop, Stop[]> =>
    groupBy(
      trips.flatMap((stops) => stops.slice(0, -1)),
      (stop) => stop,
    );
  const [usual, fewer, fewerBefore, more] = [
    scheduled.map(({ pattern }) => pattern.stops.map((stop) => timetable.stops[stop])),
    gone,
    goneBefore,
    added,
  ].map(departures);
  const at = (some: Map<Stop, Stop[]>, stop: Stop): number => some.get(stop)?.length ?? 0;
  // Orders that kept the limit when they were given can miss it over the time that is left of them.
  const short = [...usual].filter(
    ([stop, { length }]) =>
      at(fewer, stop) > at(fewerBefore, stop) &&
      length - at(fewer, stop) + at(more, stop) < length * limits.keepDepartures - 1e-9,
  );
  if (short.length === 0) return [];
  const message = `${counted(short.length, 'stop keeps', 'stops keep')} under ${percent(limits.keepDepartures)} of the departures, such as ${short[0][0].name}.`;
  return [{ limit: 'departures', shortfall: short.length, message }];
};

export const noKilometresAreAdded: Check = (submission) => {
  if (submission.limits.allowAddedKilometres || submission.spans.length === 0) return [];
  const { gone, added } = changesOf(submission);
  const [less, more] = [gone, added].map((trips) => trips.reduce((sum, stops) => sum + pathMetres(stops), 0));
  const perHour = (more - less) / 1000 / submission.spans.reduce((hours, { from, until }) => hours + (until - from) / HOUR, 0);
  return perHour > 1
    ? [{ limit: 'kilometres', shortfall: perHour, message: `The plan adds ${Math.round(perHour)} bus-km an hour.` }]
    : [];
};
