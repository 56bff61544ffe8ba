import { Loader } from '#accessibility';
import { ridershipOn, typicalDate, type Ridership } from '#demand';
import { cachedResult, type Network } from '#inputs';
import { walkingOf } from '#planning';
import { servedStops } from '#schedule';
import { capacityOf, type PlanningSettings } from '#settings';
import { formatLocal, localDate, type EpochSeconds } from '#time';

/** Counts are held against the estimate stop by stop, which takes a finer sample than lines do. */
const MOST_PARTIES = { estimate: 16_000, table: 60_000 };
/** A count is given back if the estimate is within this share of it. */
const TOLERANCE = 0.1;
const MOST_MISSES_SHOWN = 10;

export interface CheckedRiders extends Omit<Ridership, 'window'> {
  /** In the agency's time zone. */
  readonly from: string;
  readonly until: string;
}

function ridership(network: Network, planning: PlanningSettings, date: string): CheckedRiders {
  const loader = new Loader(servedStops(network.timetable), walkingOf(planning, 'riderMetres'), { threads: planning.threads });
  try {
    const mostParties = network.riders ? MOST_PARTIES.table : MOST_PARTIES.estimate;
    const { window, riders, lines, counts, ...source } = ridershipOn(date, {
      network,
      loader,
      mostParties,
      capacityOf: (route) => capacityOf(planning, route),
    });
    const [from, until] = [window.from, window.until].map((time) => formatLocal(time, network.timetable.timeZone));
    return {
      ...source,
      from,
      until,
      riders: Math.round(riders),
      lines: lines.map((line) => ({ ...line, boardings: Math.round(line.boardings) })),
      counts: counts.map(({ name, counted, estimated }) => ({
        name,
        counted: Math.round(counted),
        estimated: Math.round(estimated),
      })),
    };
  } finally {
    loader.close();
  }
}

/** The riders on a typical day from `now` on. Loading a large city's day takes seconds, so it is cached. */
export function checkRiders(
  network: Network,
  planning: PlanningSettings,
  now: EpochSeconds,
  cacheDir?: string,
): Promise<CheckedRiders> {
  const date = typicalDate(network, localDate(now, network.timetable.timeZone));
  const { walking, bus, rail } = planning;
  const make = (): Promise<CheckedRiders> => Promise.resolve(ridership(network, planning, date));
  return cachedResult(
    network,
    { library: 'accessibility', name: 'riders by line', settings: [date, walking, bus, rail], make },
    cacheDir,
  );
}

const whole = (count: number): string => count.toLocaleString('en');

function table(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, column) => rows.reduce((widest, row) => Math.max(widest, row[column].length), 0));
  return rows.map(
    (row) => `  ${row.map((cell, column) => (column === row.length - 1 ? cell : cell.padStart(widths[column]))).join('  ')}`,
  );
}

function describeFit(counts: CheckedRiders['counts']): string[] {
  if (counts.length === 0) return [];
  const gap = ({ counted, estimated }: CheckedRiders['counts'][number]): number => Math.abs(estimated - counted);
  const misses = counts.filter((count) => gap(count) > TOLERANCE * count.counted).sort((a, b) => gap(b) - gap(a));
  const total = (field: 'counted' | 'estimated'): string => whole(counts.reduce((sum, count) => sum + count[field], 0));
  const rows = misses.slice(0, MOST_MISSES_SHOWN).map(({ name, counted, estimated }) => [whole(counted), whole(estimated), name]);
  return [
    `Of ${total('counted')} riders counted, the estimate has ${total('estimated')}. ` +
      `It is within ${TOLERANCE * 100}% for ${whole(counts.length - misses.length)} of ${whole(counts.length)} counts.`,
    ...(rows.length > 0 ? table([['counted', 'estimated', 'furthest off'], ...rows]) : []),
  ];
}

export function describeRiders({ description, from, until, riders, lines, counts }: CheckedRiders): string[] {
  const feeds = new Set(lines.map(({ feed }) => feed));
  const rows = lines.map(({ name, feed, mode, trips, boardings }) => [
    whole(boardings),
    whole(trips),
    `${mode === 'other' ? 'line' : mode} ${name}${feeds.size > 1 ? ` (${feed})` : ''}`,
  ]);
  return [
    description,
    ...describeFit(counts),
    `${whole(riders)} riders set out from ${from} to ${until}.`,
    ...(rows.length > 0 ? table([['boardings', 'trips', 'line'], ...rows]) : []),
  ];
}
