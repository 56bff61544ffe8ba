import type { Outage } from '#events';
import { InputError, sourceLabel } from '#files';
import { readAlertSource } from '#inputs';
import { describeWindows, detectOutages, leftRunning, outageFromClosure, parseClosure, windowsOf } from '#outages';
import type { AlertSettings } from '#settings';
import { DAY, type EpochSeconds, type TimeWindow } from '#time';
import { windowOf, type Times, type WindowContext } from './window.js';

export interface DisruptionOptions extends Times {
  /** A GTFS-Realtime alerts file or URL. */
  readonly alerts?: string;
  /** Each `ROUTE`, `ROUTE:STATION` or `ROUTE:FROM..TO`, by id or by name. */
  readonly close?: readonly string[];
}

/** What is closed, and the time to plan for. Times are seconds since 1970. */
export interface Disruption {
  readonly outages: readonly Outage[];
  readonly window: TimeWindow;
  /** When the plan is made. Buses cannot be moved until the notice after it has passed. */
  readonly knownAt: EpochSeconds;
  readonly warnings: readonly string[];
}

const MOST_LISTED = 5;

export async function disruptionOf(
  options: DisruptionOptions,
  settings: AlertSettings,
  context: WindowContext,
): Promise<Disruption> {
  const { timetable, now } = context;
  const closures = (options.close ?? []).map((text) => parseClosure(timetable, text));
  const alerts = options.alerts === undefined ? undefined : await readAlertSource(options.alerts, settings);
  const detection = alerts && detectOutages(timetable, alerts.feed, alerts.settings);
  const known = detection?.outages.filter(({ extent }) => extent !== 'unknown') ?? [];
  const unclear = detection?.outages.filter(({ extent }) => extent === 'unknown') ?? [];
  const source = sourceLabel(options.alerts ?? '');
  if (known.length + closures.length === 0) {
    if (!detection) throw new InputError('Say what is closed, with --alerts or --close.');
    throw new InputError(unclear.length > 0 ? unclearText(source, unclear) : nothingFoundText(source, detection.ignored));
  }

  const window = windowOf(options, known.flatMap(windowsOf), context);
  const inWindow = (outage: Outage): boolean =>
    windowsOf(outage).some(({ from, until }) => from < window.until && window.from < until);
  const declared = closures.map((closure) => outageFromClosure(timetable, closure, { start: window.from, end: window.until }));
  const outages = [...new Map([...known.filter(inWindow), ...declared].map((outage) => [outage.id, outage])).values()];
  if (outages.length === 0) throw new InputError(elsewhenText(source, known, window, timetable.timeZone));

  const doubtful = unclear.filter(inWindow);
  // Only a window that the user set, or one that is past, may be planned from before the present.
  const earliest = options.at === undefined && window.from >= now ? now : -Infinity;
  return {
    outages,
    window,
    knownAt: Math.max(earliest, window.from - DAY),
    warnings: [...(doubtful.length > 0 ? [unclearText(source, doubtful)] : []), ...leftRunning(timetable, outages, window)],
  };
}

function listed(items: readonly string[]): string {
  return items.slice(0, MOST_LISTED).join('; ') + (items.length > MOST_LISTED ? `; and ${items.length - MOST_LISTED} more` : '');
}

function nothingFoundText(source: string, ignored: readonly { reason: string }[]): string {
  const reasons = [...new Set(ignored.map(({ reason }) => reason))];
  const counts = reasons.map((reason) => `${ignored.filter((alert) => alert.reason === reason).length} ${reason}`);
  const why = ignored.length === 0 ? 'it holds no alert' : `its alerts were ignored (${counts.join(', ')})`;
  return `${source} closes no rail line: ${why}. Look with \`stopgap detect\`, try another --profile, or use --close.`;
}

function unclearText(source: string, outages: readonly Outage[]): string {
  const titles = listed(outages.map(({ title }) => title));
  return `${source} does not say which stations are closed, so nothing is planned for: ${titles}. Name them with --close.`;
}

function elsewhenText(source: string, outages: readonly Outage[], window: TimeWindow, zone: string): string {
  const periods = listed(outages.map((outage) => `${outage.title} ${describeWindows(windowsOf(outage), zone)}`));
  const asked = describeWindows([window], zone);
  return `${source} has no outage ${asked}. It has: ${periods}. Change --at and --until, or leave them out.`;
}
