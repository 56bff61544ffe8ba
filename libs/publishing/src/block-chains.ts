import { entryOf, groupBy } from '#collections';
import { runKey, type ScheduledRun, type Timetable, type Trip } from '#schedule';
import type { EpochSeconds } from '#time';
import { everyPosition, partOf, spanOfCalls, spanOfRun, unionOf, type TripChange } from './trip-change.js';

const blocks = new WeakMap<Timetable, Map<string, Trip[]>>();

const blockKey = ({ feed, blockId }: Trip): string => `${feed}\n${blockId}`;
const isInBlock = (trip: Trip): boolean => trip.blockId !== undefined && !trip.frequency;

/** By the key of the run that each is about. */
export function changesByRun(changes: readonly TripChange[]): Map<string | undefined, TripChange[]> {
  return groupBy(changes, ({ run }) => run && runKey(run));
}

/**
 * A train that stops short is joined to its next trip all the same, and would carry riders across the cut. A retimed trip would
 * hand its delay to the rest of the chain.
 */
function breaksChain(change: TripChange): boolean {
  if (change.kind !== 'shortened') return change.kind === 'cancelled' || change.kind === 'retimed';
  const [first] = change.parts;
  return first[0] > 0 || first[first.length - 1] < change.run.pattern.stops.length - 1;
}

/**
 * MOTIS makes one journey of the trips of a block that meet at a stop, and cancels all of it when one is cancelled. So each
 * other trip of such a chain is cancelled too, and published again as a new one. Use an instance while the changes hold.
 */
export class BlockChains {
  private readonly chains = new Map<string, readonly ScheduledRun[]>();
  private readonly republished = new WeakMap<ScheduledRun | TripChange, readonly TripChange[]>();

  /** `changesTo` is asked about runs beyond the horizon, which MOTIS loses with the rest. */
  constructor(
    private readonly timetable: Timetable,
    private readonly changesTo: (runs: readonly ScheduledRun[]) => readonly TripChange[],
  ) {}

  /** The changes as MOTIS needs them, without trips that end before `from`. `cancelled` are runs that others cancel. */
  keepRunning(changes: readonly TripChange[], from: EpochSeconds, cancelled: readonly ScheduledRun[] = []): TripChange[] {
    const broken = [...changes.filter(breaksChain).map(({ run }) => run!), ...cancelled];
    const chained = [...new Set(broken.map((run) => this.chainOf(run)))].filter((chain) => chain.length > 1).flat();
    const keys = new Set(chained.map(runKey));
    const current = changesByRun(changes);
    const unknown = chained.filter((run) => !current.has(runKey(run)) && !this.republished.has(run));
    const later = changesByRun(unknown.length > 0 ? this.changesTo(unknown) : []);
    const anew = chained.flatMap((run) => {
      const known = current.get(runKey(run));
      return entryOf(this.republished, known?.[0] ?? run, () => this.asNew(run, known ?? later.get(runKey(run)) ?? []));
    });
    return [...changes.filter(({ run }) => !run || !keys.has(runKey(run))), ...anew.filter(({ span }) => span.until > from)];
  }

  /** Joins any two trips of which one starts at the stop where the other ends, which takes in every chain that MOTIS makes. */
  private chainOf(run: ScheduledRun): readonly ScheduledRun[] {
    if (!isInBlock(run.trip)) return [];
    const known = this.chains.get(runKey(run));
    if (known) return known;
    const { timetable } = this;
    const block = entryOf(blocks, timetable, () => groupBy(timetable.trips.filter(isInBlock), blockKey)).get(blockKey(run.trip));
    const runs = (block ?? []).flatMap(({ feed, id }) => timetable.findRun(feed, id, run.serviceDate) ?? []);
    const leadsTo = (a: ScheduledRun, b: ScheduledRun): boolean =>
      a.start <= b.start && a.pattern.stops.at(-1) === b.pattern.stops[0];
    const joined = new Set(runs.filter(({ trip }) => trip.id === run.trip.id));
    for (const one of joined) for (const other of runs) if (leadsTo(one, other) || leadsTo(other, one)) joined.add(other);
    const chain = [...joined].sort((a, b) => a.start - b.start);
    for (const member of chain) this.chains.set(runKey(member), chain);
    return chain;
  }

  private asNew(run: ScheduledRun, changes: readonly TripChange[]): readonly TripChange[] {
    const own = changes.find(({ kind }) => kind !== 'added');
    if (own?.kind === 'cancelled') return changes;
    const positions = own?.kind === 'shortened' ? own.parts[0] : everyPosition(run);
    const trip = partOf(this.timetable, run, positions, own?.kind === 'retimed' ? own.delay : 0);
    const span = unionOf([own?.span ?? spanOfRun(run), spanOfCalls(trip.calls)]);
    const { feed } = run.trip;
    return [
      { kind: 'cancelled', feed, span, run, replaced: true },
      { kind: 'added', feed, span, trip, run, hasItsVehicle: true },
      ...changes.filter((change) => change !== own),
    ];
  }
}
