import { workloadDuring, touchedRoutes } from '#dispatch';
import type { Run, StopIndex } from '#schedule';
import type { TimeWindow } from '#time';
import { worstTileChange } from '../objective.js';
import { counted, type Check } from './submission.js';

const percent = (share: number): string => `${Number((100 * share).toFixed(1))}%`;

function departuresByStop(runs: readonly Run[], window: TimeWindow): Map<StopIndex, number> {
  const departures = new Map<StopIndex, number>();
  for (const { pattern, start } of runs) {
    if (start < window.from || start >= window.until) continue;
    for (const stop of pattern.stops.slice(0, -1)) departures.set(stop, (departures.get(stop) ?? 0) + 1);
  }
  return departures;
}

/** Whole trips cannot be halved exactly, so each of a stop's patterns may be short by one. */
export const stopsKeepTheirDepartures: Check = ({ roster, spans, problem: { settings, driving } }) => {
  const window = { from: spans[0]?.from ?? 0, until: spans.at(-1)?.until ?? 0 };
  const onSchedule = roster.workings.map((working) => ({ ...working, start: working.scheduled?.start ?? working.start }));
  const [before, after] = [roster.scheduled, onSchedule].map((runs) => departuresByStop(runs, window));
  const patterns = [...new Set(roster.scheduled.map(({ pattern }) => pattern))];
  const short = [...before].filter(([stop, departures]) => {
    const missing = departures * settings.limits.keepDepartures - (after.get(stop) ?? 0);
    return missing > 0 && missing > patterns.filter(({ stops }) => stops.includes(stop)).length;
  });
  if (short.length === 0) return [];
  const message = `${counted(short.length, 'stop keeps', 'stops keep')} under ${percent(settings.limits.keepDepartures)} of the departures, such as ${driving.timetable.stops[short[0][0]].name}.`;
  return [{ limit: 'departures', shortfall: short.length, message }];
};

export const noTileIsMuchWorseOff: Check = (submission) => {
  const [loss, allowed] = [-worstTileChange(submission), submission.problem.settings.limits.worstTileLoss];
  const message = `The worst tile ends ${percent(loss)} below doing nothing; the limit is ${percent(allowed)}.`;
  return loss > allowed + 1e-9 ? [{ limit: 'tile-loss', shortfall: loss - allowed, message }] : [];
};

export const fewLinesAreTouched: Check = ({ design, problem: { settings } }) => {
  const [touched, allowed] = [touchedRoutes(design).size, settings.limits.linesTouched];
  const message = `${counted(touched, 'line is', 'lines are')} touched; the limit is ${allowed}.`;
  return touched > allowed ? [{ limit: 'lines-touched', shortfall: touched - allowed, message }] : [];
};

export const noKilometresAreAdded: Check = ({ roster, spans, problem: { settings, driving } }) => {
  if (settings.limits.allowAddedKilometres || spans.length === 0) return [];
  const window = { from: spans[0].from, until: spans[spans.length - 1].until };
  const added =
    workloadDuring(driving, roster.workings, window).kmPerHour - workloadDuring(driving, roster.scheduled, window).kmPerHour;
  return added > 1
    ? [
        {
          limit: 'kilometres',
          shortfall: added,
          message: `The plan adds ${Math.round(added)} bus-km an hour.`,
        },
      ]
    : [];
};
