import { entryOf, groupBy } from '#collections';
import { railChangesOf, type RailChange } from '#outages';
import type { ForeignEntity, ForeignFeed } from '#realtime';
import { runKey, type Route, type ScheduledRun } from '#schedule';
import type { EpochSeconds, Seconds } from '#time';
import { changesByRun } from '../block-chains.js';
import { encodedIn, type EncodedEntity } from '../encoded.js';
import type { FeedEdition } from '../publication.js';
import { changesOfTrain } from '../train-changes.js';
import { spanOfRun, type TripChange } from '../trip-change.js';
import { entitiesOf, PROFILES, withoutRepeats, type Profile } from '../trip-updates.js';
import { findListedTrain, firstPart, type ListedTrain } from './listed-trains.js';
import { laidOver } from './overlay.js';
import { asPredicted, predict } from './prediction.js';
import { isAddition, isCancellation, TheirRuns, type TheirUpdate } from './their-runs.js';

/** The agency's own trip updates for one GTFS feed. */
export interface AgencyUpdates {
  readonly feed: ForeignFeed;
  /** Stands in for a header with no timestamp. */
  readonly receivedAt: EpochSeconds;
  readonly staleAfter: Seconds;
}

export interface MergedFeed {
  readonly entities: readonly EncodedEntity[];
  readonly headerExtensions?: Uint8Array;
}

/** A timestamp in the future, as one in milliseconds is, would never age, so the time of receipt is the latest that counts. */
export function dateOf({ feed, receivedAt }: AgencyUpdates): EpochSeconds {
  return Math.min(feed.timestamp ?? receivedAt, receivedAt);
}

export function isStale(updates: AgencyUpdates, now: EpochSeconds): boolean {
  return now - dateOf(updates) > updates.staleAfter;
}

/** Our changes laid over the agency's fresh updates, in each profile of the edition. */
export function mergeUpdates(
  ours: FeedEdition,
  theirs: AgencyUpdates | undefined,
  now: EpochSeconds,
): Partial<Record<Profile, MergedFeed>> {
  const profiles = PROFILES.filter((profile) => ours.tripUpdates[profile]);
  const inEach = (feedIn: (profile: Profile) => MergedFeed): Partial<Record<Profile, MergedFeed>> =>
    Object.fromEntries(profiles.map((profile) => [profile, feedIn(profile)]));
  if (!theirs || isStale(theirs, now)) return inEach((profile) => ({ entities: ours.tripUpdates[profile]! }));
  const isOld = ({ update }: ForeignEntity): boolean =>
    !!update?.isPrediction && now - (update.timestamp ?? now) > theirs.staleAfter;
  const merge = new Merge(
    ours,
    theirs.feed.entities.filter((entity) => !entity.isOwn && !isOld(entity)),
    now,
  );
  return inEach((profile) => ({ entities: merge.entitiesIn(profile), headerExtensions: theirs.feed.headerExtensions }));
}

/** By the agency's update, then by ours. Both last for many refreshes. */
const overlays = new WeakMap<TheirUpdate, WeakMap<readonly EncodedEntity[], readonly EncodedEntity[]>>();

class Merge {
  private readonly runs: TheirRuns;
  private readonly byTrip: Map<string | undefined, TheirUpdate[]>;
  /** By the key of the run: the updates that name no trip, or no run of the timetable. */
  private readonly others: Map<string | undefined, TheirUpdate[]>;
  private readonly cancelled = new Map<string, { run: ScheduledRun; source: TheirUpdate }>();
  /** Ours, by the key of the run, as the agency's word leaves them. */
  private readonly changes: Map<string | undefined, TripChange[]>;
  /** What goes out in place of an update of theirs, in every profile. */
  private readonly rewritten = new Map<ForeignEntity, readonly EncodedEntity[]>();

  constructor(
    private readonly ours: FeedEdition,
    private readonly theirs: readonly ForeignEntity[],
    private readonly now: EpochSeconds,
  ) {
    const updates = theirs.filter((entity): entity is TheirUpdate => entity.update !== undefined);
    const runs = (this.runs = new TheirRuns(ours.basis.timetable, ours.name, now));
    const keyOf = ({ update }: TheirUpdate): string | undefined => {
      const run = runs.findScheduled(update);
      return run && runKey(run);
    };
    this.byTrip = groupBy(updates, ({ update }) => update.tripId);
    this.others = groupBy(this.byTrip.get(undefined) ?? [], keyOf);
    for (const source of updates) {
      const run = isCancellation(source.update) && runs.findScheduled(source.update);
      if (run) this.cancelled.set(runKey(run), { run, source });
    }
    this.changes = changesByRun(ours.basis.changes);
    this.judgeTrains(updates.filter(({ update }) => !isCancellation(update)));
  }

  entitiesIn(profile: Profile): EncodedEntity[] {
    const { timetable, chains, from } = this.ours.basis;
    const all = [...this.changes.values()].flat();
    const changes =
      profile === 'motis'
        ? chains.keepRunning(
            all,
            from,
            [...this.cancelled.values()].map(({ run }) => run),
          )
        : all;
    const taken = new Set<ForeignEntity>();
    const entities = changes.flatMap((change) => {
      const { run } = change;
      const cancellation = run && this.cancelled.get(runKey(run));
      // Not every consumer finds a trip by its route and start, so we then cancel it by its id.
      if (cancellation?.source.update.tripId !== undefined) return [];
      const own = encodedIn(timetable, cancellation ? this.cancelling(cancellation.run) : change, profile);
      const about = run && own.length > 0 ? this.updatesOf(run) : [];
      for (const source of about) taken.add(source);
      if (about.length === 0 || cancellation || change.kind === 'cancelled') return own;
      const known = entryOf(overlays, about[0], () => new WeakMap<readonly EncodedEntity[], readonly EncodedEntity[]>());
      return entryOf(known, own, () => {
        const prediction = predict(timetable, run!, about[0]);
        return entitiesOf(timetable, change)[profile].map((entity) => laidOver(timetable, change, entity, prediction));
      });
    });
    const passing = this.theirs.flatMap((entity) => this.rewritten.get(entity) ?? (taken.has(entity) ? [] : entity));
    return [...withoutRepeats(entities), ...passing];
  }

  private updatesOf(run: ScheduledRun): TheirUpdate[] {
    const key = runKey(run);
    const named = this.byTrip.get(run.trip.id)?.filter(({ update }) => {
      const found = this.runs.findScheduled(update);
      return found && runKey(found) === key;
    });
    return [...(named ?? []), ...(this.others.get(key) ?? [])];
  }

  private cancelling(run: ScheduledRun): TripChange {
    return { kind: 'cancelled', feed: run.trip.feed, span: spanOfRun(run), run, replaced: false };
  }

  /** Holds the agency's trains against the outages, at the times that it predicts for them. */
  private judgeTrains(updates: readonly TheirUpdate[]): void {
    const { timetable, outages } = this.ours.basis;
    const closed = outages.flatMap(({ feed, routeIds }) => routeIds.flatMap((id) => timetable.findRoute(feed, id) ?? []));
    const outcomes = new Map<ScheduledRun, (parts: RailChange['parts']) => void>();
    for (const source of closed.length > 0 ? updates : []) {
      const { update } = source;
      const route = this.runs.findTrip(update)?.pattern.route;
      const isOn = ({ index, id }: Route): boolean => (route === undefined ? id === (update.routeId ?? id) : index === route);
      const routes = closed.filter(isOn);
      if (routes.length === 0) continue;
      const scheduled = this.runs.findScheduled(update);
      const isReplaced = update.relationship === 'REPLACEMENT' && !(scheduled && this.changes.has(runKey(scheduled)));
      const run = isReplaced ? undefined : (scheduled ?? this.runs.findExtra(update));
      if (run) {
        outcomes.set(asPredicted(run, predict(timetable, run, source)), (parts) => this.cut(source, run, parts, !scheduled));
        continue;
      }
      const train = findListedTrain(timetable, routes, source, this.now);
      if (train) outcomes.set(train.run, (parts) => this.cutListed(train, parts, scheduled));
    }
    for (const { run, parts } of railChangesOf(timetable, outages, [...outcomes.keys()])) outcomes.get(run)!(parts);
  }

  /** A late train keeps what we had taken from it, and loses what the outage takes at its real times. */
  private cut(source: TheirUpdate, run: ScheduledRun, parts: RailChange['parts'], isExtra: boolean): void {
    // A copy that leaves at the very time of its model is told from it by a second.
    if (isExtra) run = { ...run, startTime: run.startTime + Number(this.changes.has(runKey(run))) };
    const own = this.changes.get(runKey(run))?.[0];
    if (own?.kind === 'cancelled') return;
    const left =
      own?.kind === 'shortened'
        ? own.parts
            .flatMap((a) => parts.map((b) => a.filter((position) => b.includes(position))))
            .filter((part) => part.length > 1)
        : parts;
    if (own?.kind === 'shortened' && left.join(';') === own.parts.join(';')) return;
    if (isExtra && left.length === 0) return void this.rewritten.set(source, []);
    if (isExtra) this.others.set(runKey(run), [source]);
    this.changes.set(runKey(run), changesOfTrain(this.ours.basis.timetable, { run, parts: left }));
  }

  private cutListed(train: ListedTrain, parts: RailChange['parts'], replaced?: ScheduledRun): void {
    const { timetable } = this.ours.basis;
    const { source, run } = train;
    this.rewritten.set(source, parts.length > 0 ? [firstPart(timetable, train, parts)] : []);
    if (replaced && parts.length === 0) this.changes.set(runKey(replaced), [this.cancelling(replaced)]);
    // Any other is a train of the timetable under an id of the agency's, whose far parts we publish already.
    if (!replaced && !isAddition(source.update)) return;
    const farParts = changesOfTrain(timetable, { run, parts }).filter((change) => change.kind === 'added');
    this.changes.set(
      source.id,
      farParts.map((change) => ({ ...change, run: undefined })),
    );
  }
}
