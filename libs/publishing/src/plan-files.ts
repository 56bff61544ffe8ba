import type { Outage, Plan } from '#events';
import { windowsOf } from '#outages';
import { encodeHeader, entityAsJson, headerAsJson, joinJsonEntities } from '#realtime';
import { openFeeds, type Timetable } from '#schedule';
import type { PublishingSettings } from '#settings';
import { DAY, type TimeWindow } from '#time';
import { busChanges } from './bus-changes.js';
import type { EncodedEntity } from './encoded.js';
import { ordersCsv } from './orders/csv.js';
import { ordersPage } from './orders/page.js';
import { onLikeDays } from './patch/like-days.js';
import { endOfService, patchedGtfs, patchedWindow } from './patch/patched-gtfs.js';
import { Publication, type Edition } from './publication.js';
import { FeedRejected } from './rejection.js';

export interface PlanFilesRequest {
  readonly timetable: Timetable;
  readonly outages: readonly Outage[];
  /** With none, only the trains change. */
  readonly plan: Plan | null;
  /** Every changed trip that overlaps it is published, and its start is the feeds' timestamp. */
  readonly window: TimeWindow;
  readonly settings: PublishingSettings;
  /** The sources that the timetable was loaded from, for the patched GTFS. */
  readonly gtfs?: readonly string[];
  /** Whether to patch the GTFS. If not said, it is patched for a closure that ends over a day later and for frequency-based trips. */
  readonly patchGtfs?: boolean;
}

export interface PlanFiles {
  /** By file name. */
  readonly files: ReadonlyMap<string, Uint8Array | string>;
  readonly warnings: readonly string[];
}

/** Everything that is published for one plan, as files. Throws `FeedRejected` if the plan's trips fail validation. */
export async function planFiles(request: PlanFilesRequest): Promise<PlanFiles> {
  const { timetable, outages, plan, window, settings } = request;
  const edition = await new Publication(settings).edition({ timetable, outages, plan }, window);
  const rejected = edition.rejections.find(({ subject }) => subject === 'plan');
  if (rejected) throw new FeedRejected(rejected.message);

  const asProtobuf = (entities: readonly EncodedEntity[]): Uint8Array =>
    Buffer.concat([encodeHeader(window.from), ...entities.map(({ bytes }) => bytes)]);
  const asJson = (entities: readonly EncodedEntity[]): string =>
    headerAsJson(window.from) + joinJsonEntities(entities.map(({ bytes }) => entityAsJson(bytes)));
  const files = new Map<string, Uint8Array | string>();
  for (const { name, tripUpdates, alerts } of edition.feeds) {
    files.set(`${name}.trip-updates.pb`, asProtobuf(tripUpdates.standard));
    files.set(`${name}.trip-updates.json`, asJson(tripUpdates.standard));
    files.set(`${name}.trip-updates.legacy.pb`, asProtobuf(tripUpdates.legacy));
    files.set(`${name}.trip-updates.conservative.pb`, asProtobuf(tripUpdates.conservative));
    files.set(`${name}.alerts.pb`, asProtobuf(alerts));
    files.set(`${name}.alerts.json`, asJson(alerts));
  }
  files.set('orders.csv', ordersCsv(timetable, plan));
  files.set('orders.html', ordersPage(timetable, plan));
  for (const [name, zip] of await patchedFeeds(request, edition)) files.set(`${name}.patched-gtfs.zip`, zip);
  return { files, warnings: [...edition.rejections.map(({ message }) => message), ...edition.warnings] };
}

async function patchedFeeds(request: PlanFilesRequest, edition: Edition): Promise<Map<string, Uint8Array>> {
  const { timetable, outages, plan, window, settings, gtfs } = request;
  const closure = patchedWindow(outages, window.from, settings.patchedGtfs);
  const isLong = outages
    .flatMap((outage) => windowsOf(outage))
    .some(({ until }) => Number.isFinite(until) && until > window.from + DAY);
  const hasFrequencies = edition.feeds.some(({ tripUpdates }) => tripUpdates.standard.some(({ run }) => run?.trip.frequency));
  const zips = new Map<string, Uint8Array>();
  if (!gtfs || !(request.patchGtfs ?? (isLong || hasFrequencies))) return zips;

  const planned = plan ? busChanges(timetable, plan.buses) : [];
  const until = Math.min(closure.until, Math.max(...timetable.feeds.map(({ name }) => endOfService(timetable, name))));
  const repeated =
    plan && settings.patchedGtfs.repeatOnLikeDays ? onLikeDays(timetable, outages, plan.window, planned, until) : [];
  for (const files of await openFeeds(gtfs)) {
    zips.set(files.name, await patchedGtfs(timetable, files, outages, closure, [...planned, ...repeated]));
  }
  return zips;
}
