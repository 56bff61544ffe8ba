import type { EndedOutage, LiveBusesEvent, Outage, Plan } from '#events';
import { railChangesOf, type RailChange } from '#outages';
import { runKey, type ScheduledRun, type Timetable } from '#schedule';
import type { PublishingSettings } from '#settings';
import { HOUR, letOthersRun, mapInSlices, MINUTE, overlaps, type EpochSeconds, type TimeWindow } from '#time';
import { RiderAlerts } from './alerts/rider-alerts.js';
import { BlockChains } from './block-chains.js';
import { busChanges, misfits } from './bus-changes.js';
import { encodeChanges, encodedIn, type EncodedEntity, type JudgedChanges } from './encoded.js';
import { LiveTimes } from './live-times.js';
import { summaryOf } from './rejection.js';
import { changedTrains, changesOfTrain } from './train-changes.js';
import type { TripChange } from './trip-change.js';
import { PROFILES, withoutRepeats, type Profile } from './trip-updates.js';
import { frequencyWarning } from './warnings.js';

/** What is known of a network. Work is saved for each member that is the same object as last time. */
export interface Situation {
  readonly timetable: Timetable;
  readonly outages: readonly Outage[];
  readonly ended?: readonly EndedOutage[];
  readonly plan: Plan | null;
  readonly live?: LiveBusesEvent;
}

export interface FeedEdition {
  readonly name: string;
  /** In the profiles that were asked for. */
  readonly tripUpdates: Readonly<Partial<Record<Profile, readonly EncodedEntity[]>>>;
  readonly alerts: readonly EncodedEntity[];
  /** What the trip updates were made from, for merging them with the agency's. */
  readonly basis: Pick<Situation, 'timetable' | 'outages'> & {
    readonly changes: readonly TripChange[];
    readonly chains: BlockChains;
    readonly from: EpochSeconds;
  };
}

export interface Rejection {
  readonly subject: 'plan' | 'trains' | 'alerts';
  readonly message: string;
}

/** The feeds of a network for one window. Everything in them has passed validation. */
export interface Edition {
  readonly feeds: readonly FeedEdition[];
  /** The plan whose buses are in the feeds: an earlier one, or none, if the latest was rejected. */
  readonly plan: Plan | null;
  readonly rejections: readonly Rejection[];
  readonly warnings: readonly string[];
}

interface Trains extends JudgedChanges {
  readonly changed: readonly RailChange[];
  /** The outages that have ended and still stop trains. */
  readonly ended: readonly EndedOutage[];
}

/** Trains are encoded this far past the window, so that it can roll on without more work. */
const TRAINS_AHEAD = HOUR;
/** A change can outlast its train by the seconds that were added to make its times rise. */
const TRAINS_BEHIND = 5 * MINUTE;
const NO_CHANGES: readonly TripChange[] = [];

/**
 * Makes the feeds of one network again and again, and guards them. A plan stands or falls whole, because its trips share
 * buses: if it fails validation the last good plan stays. Trains and alerts stand alone, so only the faulty one is left out,
 * and no plan can hold them back. Wait for each edition before asking for the next.
 */
export class Publication {
  private trains?: Trains & { situation: Situation; window: TimeWindow };
  private judged?: { timetable: Timetable; plan: Plan | null; problems: readonly string[] };
  private buses: { plan: Plan | null; changes: readonly TripChange[]; timetable?: Timetable } = { plan: null, changes: [] };
  private chains?: { trains: JudgedChanges; buses: readonly TripChange[]; chains: BlockChains };

  private readonly liveTimes = new LiveTimes();
  private readonly riderAlerts: RiderAlerts;

  constructor(private readonly settings: PublishingSettings) {
    this.riderAlerts = new RiderAlerts(settings.riderAlerts);
  }

  async edition(situation: Situation, window: TimeWindow, profiles: readonly Profile[] = PROFILES): Promise<Edition> {
    const trains = await this.encodeTrains(situation, window);
    const planProblems = await this.offer(situation.timetable, situation.plan);
    await letOthersRun();
    const { running, timed } = this.liveTimes.apply(this.buses.changes, this.buses.plan, situation.live, window.from);
    const current = [...trains.valid, ...timed].filter(({ span }) => overlaps(span, window));
    const { timetable, outages } = situation;
    // The last good plan may be of an earlier timetable, whose stops and lines are no guide to this one's.
    const buses = this.buses.timetable === timetable ? running : NO_CHANGES;
    const published = { timetable, outages, ended: trains.ended, trains: trains.changed, buses };
    const alerts = await this.riderAlerts.during(published, window);
    const chains = this.chainsOf(situation, trains, running);
    const feeds: FeedEdition[] = [];
    for (const [position, { name }] of timetable.feeds.entries()) {
      const changes = current.filter(({ feed }) => feed === name);
      const tripUpdates: Partial<Record<Profile, EncodedEntity[]>> = {};
      for (const profile of profiles) {
        const shown = profile === 'motis' ? chains.keepRunning(changes, window.from) : changes;
        tripUpdates[profile] = withoutRepeats((await mapInSlices(shown, (each) => encodedIn(timetable, each, profile))).flat());
      }
      const basis = {
        timetable,
        outages: outages.filter(({ feed }) => feed === name),
        changes,
        chains,
        from: window.from,
      };
      feeds.push({ name, tripUpdates, alerts: alerts[position].valid, basis });
    }
    const staying = this.buses.plan ? 'the last good one stays in the feed' : 'no bus is changed in the feed';
    const alertProblems = alerts.flatMap(({ problems }) => problems);
    const rejections = [
      ...rejection('plan', `The latest plan failed validation, so ${staying}`, planProblems),
      ...rejection('trains', 'Some train updates failed validation and are left out', trains.problems),
      ...rejection('alerts', 'Some rider alerts failed validation and are left out', alertProblems),
    ];
    const warnings = frequencyWarning(current, timetable);
    return { feeds, plan: this.buses.plan, rejections, warnings };
  }

  /** Takes a plan as the last good one unless it has problems, which it returns. An edition does this with its own plan. */
  async offer(timetable: Timetable, plan: Plan | null): Promise<readonly string[]> {
    if (this.judged?.timetable === timetable && this.judged.plan === plan) return this.judged.problems;
    const { valid, problems } = plan ? await encodePlan(timetable, plan) : { valid: [], problems: [] };
    if (problems.length === 0) this.buses = { plan, changes: valid, timetable };
    this.judged = { timetable, plan, problems };
    return problems;
  }

  private async encodeTrains(situation: Situation, window: TimeWindow): Promise<Trains> {
    const { timetable, outages, ended } = situation;
    const known = this.trains;
    const isSame =
      known?.situation.timetable === timetable && known.situation.outages === outages && known.situation.ended === ended;
    if (isSame && known.window.from <= window.from && window.until <= known.window.until) return known;
    const wider = { from: window.from - TRAINS_BEHIND, until: window.until + TRAINS_AHEAD };
    await letOthersRun();
    const held = (this.settings.holdStoppedTrains && ended) || [];
    const trains = changedTrains(timetable, outages, wider, held);
    await letOthersRun();
    const changes = (await mapInSlices(trains, (train) => changesOfTrain(timetable, train))).flat();
    this.trains = {
      ...(await encodeChanges(timetable, changes)),
      changed: trains,
      ended: held,
      situation,
      window: { from: window.from, until: wider.until },
    };
    return this.trains;
  }

  private chainsOf({ timetable, outages }: Situation, trains: JudgedChanges, buses: readonly TripChange[]): BlockChains {
    if (this.chains?.trains === trains && this.chains.buses === buses) return this.chains.chains;
    const chains = new BlockChains(timetable, (runs: readonly ScheduledRun[]) => {
      const keys = new Set(runs.map(runKey));
      const rail = railChangesOf(timetable, outages, runs).flatMap((train) => changesOfTrain(timetable, train));
      return [...rail, ...buses.filter(({ run }) => run && keys.has(runKey(run)))];
    });
    this.chains = { trains, buses, chains };
    return chains;
  }
}

async function encodePlan(timetable: Timetable, { buses }: Plan): Promise<JudgedChanges> {
  await letOthersRun();
  const problems = misfits(timetable, buses);
  if (problems.length > 0) return { valid: [], problems };
  await letOthersRun();
  const changes = busChanges(timetable, buses);
  await letOthersRun();
  return encodeChanges(timetable, changes);
}

function rejection(subject: Rejection['subject'], outcome: string, problems: readonly string[]): Rejection[] {
  return problems.length === 0 ? [] : [{ subject, message: `${outcome}: ${summaryOf(problems)}` }];
}
