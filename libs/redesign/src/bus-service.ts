import type { Service } from '#accessibility';
import { durationOf, LONGEST_CHANGED_GAP, overlap, windowOf } from '#dispatch';
import type { Run } from '#schedule';
import { HOUR, type EpochSeconds, type TimeWindow } from '#time';
import { groupBy } from '#values';

export interface BusService extends Service {
  /** The departures of its runs in the time that `perHour` is taken over. */
  readonly starts: readonly EpochSeconds[];
  /** The share of those that are close enough to the next to be spaced out anew. */
  readonly changeable: number;
}

/** `runs` are ordered by start, and go on past the window. */
export function busServicesOf(services: readonly Service[], runs: readonly Run[], window: TimeWindow): BusService[] {
  const byPattern = groupBy(runs, ({ pattern }) => pattern);
  return services.map((service) => {
    const own = byPattern.get(service.pattern) ?? [];
    const weights = own.map((run) => overlap(windowOf(run), window) / (durationOf(run) || 1));
    const total = (counts: (i: number) => boolean): number =>
      weights.reduce((sum, weight, i) => (counts(i) ? sum + weight : sum), 0);
    const changeable = total((i) => own[i + 1]?.start - own[i].start <= LONGEST_CHANGED_GAP) / (total(() => true) || 1);
    return { ...service, changeable, starts: own.filter((_, i) => weights[i] > 0).map(({ start }) => start) };
  });
}

export const isFrequent = (service: BusService): boolean => service.changeable >= 0.5;

/** The services of a line that runs at `frequency` times its timetable's, or a share of their trips. */
export function scaled(services: readonly BusService[], frequency: number, share = 1): BusService[] {
  return services.map((service) => ({
    ...service,
    perHour: service.perHour * (1 + service.changeable * (frequency - 1)) * share,
  }));
}

export const perHourOf = (services: readonly Service[]): number => services.reduce((sum, { perHour }) => sum + perHour, 0);

/** The mean number of buses in service. */
export const busesOf = (services: readonly Service[]): number =>
  services.reduce((sum, service) => sum + (service.perHour * durationOf(service)) / HOUR, 0);

/** The wait that even headways would give, over the wait that these times give. */
export function regularityOf(times: readonly EpochSeconds[]): number {
  const sorted = times.toSorted((a, b) => a - b);
  const gaps = sorted.slice(1).map((time, i) => time - sorted[i]);
  const squares = gaps.reduce((sum, gap) => sum + gap * gap, 0);
  return squares > 0 ? (sorted[sorted.length - 1] - sorted[0]) ** 2 / (gaps.length * squares) : 1;
}
