import { loadNetwork, type Network } from '#inputs';
import type { NetworkSettings } from '#settings';
import type { Disruption, DisruptionOptions } from '#stopgap';
import { MINUTE, systemClock } from '#time';
import { disruptionOf } from '../../../libs/stopgap/src/disruption/closures.js';

export const STAGES = ['load', 'planning', 'loading', 'crowd', 'crowdPlanning', 'engine'] as const;
export type Stage = (typeof STAGES)[number];

/** A network and an outage on it, as plain data for another process. */
export interface Subject {
  readonly name: string;
  readonly settings: NetworkSettings;
  readonly outage: DisruptionOptions;
  /** Holds its cache and other files for the length of the run. */
  readonly folder: string;
  /** The folder of a plain loading to compare with. */
  readonly referee?: string;
  readonly hasPeers?: boolean;
}

/** Times are in milliseconds. tables.ts says what each figure is. */
export type Figures = Record<string, number | undefined>;

export function load({ settings, folder }: Subject): Promise<Network> {
  return loadNetwork(settings.id, settings.inputs, { cacheDir: folder });
}

/** The outage as a running service would plan it: as far ahead as its horizon. */
export async function disruptionOn({ timetable }: Network, { settings, outage }: Subject): Promise<Disruption> {
  const horizon = settings.planning.horizonMinutes * MINUTE;
  const { window, ...rest } = await disruptionOf(outage, settings.alerts, { timetable, now: systemClock.now(), horizon });
  return { ...rest, window: { from: window.from, until: Math.min(window.until, window.from + horizon) } };
}

export async function timed<Result>(work: () => Result | Promise<Result>): Promise<[milliseconds: number, result: Result]> {
  const start = performance.now();
  const result = await work();
  return [performance.now() - start, result];
}

export const peakMegabytes = (): number => process.resourceUsage().maxRSS / 1024;

export function median(values: readonly number[]): number | undefined {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export function medianTime(work: () => unknown, repeats = 5): number {
  const times = Array.from({ length: repeats }, () => {
    const start = performance.now();
    work();
    return performance.now() - start;
  });
  return median(times)!;
}
