/** What the detector would have made of a folder of saved feeds. It runs no service and makes no plan. */
import type { TrackedOutage } from '#events';
import { MEGABYTE } from '#files';
import {
  advance,
  AlertJudge,
  asConfirmed,
  emptyLedger,
  hear,
  nextChangeAt,
  openOutages,
  TrainWitness,
  type IgnoredAlert,
} from '#outages';
import { decodeAlerts, EntityCache, UnreadableFeed, type AlertFeed } from '#realtime';
import type { Timetable } from '#schedule';
import { withLanguages, type NetworkSettings } from '#settings';
import type { EpochSeconds } from '#time';
import { graceFor, listCaptures } from './captures.js';

/** An outage for as long as it kept one extent. */
export interface ReviewedOutage extends TrackedOutage {
  readonly firstSeen: EpochSeconds;
  readonly firstFile: string;
  /** Absent where the last feed still had it. */
  goneAt?: EpochSeconds;
}

export interface Review {
  readonly files: number;
  readonly from: EpochSeconds;
  readonly until: EpochSeconds;
  readonly outages: readonly ReviewedOutage[];
  /** Each alert once for each reason, however many feeds had it. */
  readonly ignored: readonly (IgnoredAlert & { readonly headline?: string })[];
  readonly unreadableFiles: readonly { readonly file: string; readonly problem: string }[];
}

export async function reviewFolder(folder: string, timetable: Timetable, network: NetworkSettings): Promise<Review> {
  const maxBytes = Math.max(network.alerts.maxMegabytes, network.updates.maxMegabytes) * MEGABYTE;
  const captures = await listCaptures(folder, maxBytes);
  const settings = await withLanguages(network.alerts);
  const [judge, witness, cache] = [new AlertJudge(timetable, settings), new TrainWitness(timetable, settings), new EntityCache()];
  const graceSeconds = graceFor(settings, captures);
  const outages: ReviewedOutage[] = [];
  const ignored = new Map<string, Review['ignored'][number]>();
  const unreadableFiles: Review['unreadableFiles'][number][] = [];
  /** An empty feed is of the kind that files of its name, less their digits, have been. */
  const updateNames = new Set<string>();
  let [ledger, clock] = [emptyLedger(), captures[0].time];
  let open = new Map<string, ReviewedOutage>();

  const note = (now: EpochSeconds, file: string): void => {
    const next = new Map<string, ReviewedOutage>();
    for (const outage of openOutages(ledger)) {
      const { closedStations, routeIds, cuts } = asConfirmed(outage);
      const key = JSON.stringify([outage.id, outage.extent, closedStations, routeIds, cuts]);
      const known = open.get(key);
      next.set(key, known ? Object.assign(known, outage) : { ...outage, firstSeen: now, firstFile: file });
      if (!known) outages.push(next.get(key)!);
    }
    for (const [key, outage] of open) if (!next.has(key)) outage.goneAt = now;
    [open, clock] = [next, now];
  };

  for (const capture of captures) {
    const { name, time } = capture;
    for (let due = nextChangeAt(ledger, clock); due <= time; due = nextChangeAt(ledger, clock)) {
      ledger = advance(ledger, due);
      note(due, name);
    }
    let feed: AlertFeed;
    try {
      feed = decodeAlerts(await capture.read(), { maxBytes, cache });
    } catch (error) {
      if (!(error instanceof UnreadableFeed)) throw error;
      unreadableFiles.push({ file: name, problem: error.message });
      continue;
    }
    const stem = name.replace(/\d/g, '');
    const hasAlerts = feed.alerts.length + feed.unreadable.length > 0;
    if (feed.readTripUpdates && !hasAlerts) updateNames.add(stem);
    if (feed.readTripUpdates ?? (!hasAlerts && updateNames.has(stem)))
      ledger = hear(ledger, { source: 'updates', graceSeconds, ...witness.hear(feed, ledger, 'updates', time) }, time);
    if (hasAlerts || (feed.otherEntities === 0 && !updateNames.has(stem))) {
      const detection = judge.judge(feed, time);
      const headlines = new Map(feed.alerts.map(({ id, headline }) => [id, headline]));
      for (const alert of detection.ignored) {
        const headline = headlines.get(alert.alertId);
        ignored.set(JSON.stringify([alert.alertId, alert.reason, headline]), { ...alert, headline });
      }
      ledger = hear(ledger, { source: 'alerts', graceSeconds, feed, outages: detection.outages }, time);
    }
    note(time, name);
  }
  return {
    files: captures.length,
    from: captures[0].time,
    until: clock,
    outages,
    ignored: [...ignored.values()],
    unreadableFiles,
  };
}
