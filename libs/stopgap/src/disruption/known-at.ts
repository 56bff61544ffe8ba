import { excerpt, InputError } from '#files';
import type { AlertSettings } from '#settings';
import { formatLocal, parseTime } from '#time';
import { disruptionOf, type Disruption, type DisruptionOptions as ClosureOptions } from './closures.js';
import type { WindowContext } from './window.js';

export interface DisruptionOptions extends ClosureOptions {
  /** When the outage became known. It takes the place of the present, so the plan is made then. */
  readonly knownAt?: string | Date;
}

export async function knownDisruption(
  options: DisruptionOptions,
  settings: AlertSettings,
  context: WindowContext,
): Promise<Disruption> {
  const given = options.knownAt;
  if (given === undefined) return disruptionOf(options, settings, context);
  const zone = context.timetable.timeZone;
  const knownAt = given instanceof Date ? Math.floor(given.getTime() / 1000) : parseTime(given, zone);
  if (knownAt === undefined || Number.isNaN(knownAt)) {
    throw new InputError(`--known-at "${excerpt(String(given))}" is not a date and time. Write it like 2026-12-15T06:00.`);
  }
  const disruption = await disruptionOf(options, settings, { ...context, now: knownAt });
  const { until } = disruption.window;
  if (knownAt >= until) {
    throw new InputError(
      `--known-at (${formatLocal(knownAt, zone)}) must be before the end of the outage (${formatLocal(until, zone)}).`,
    );
  }
  return { ...disruption, knownAt, outages: disruption.outages.map((outage) => ({ ...outage, knownSince: knownAt })) };
}
