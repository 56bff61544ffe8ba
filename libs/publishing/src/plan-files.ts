import type { Outage, Plan } from '#events';
import type { ReadSource } from '#files';
import { windowsOf } from '#outages';
import { encodeHeader, entityAsJson, headerAsJson, joinJsonEntities } from '#realtime';
import { openFeeds, type Timetable } from '#schedule';
import type { PublishingSettings } from '#settings';
import { DAY, type TimeWindow } from '#time';
import type { EncodedEntity } from './encoded.js';
import { ordersCsv } from './orders/csv.js';
import { ordersPage } from './orders/page.js';
import { patchedGtfs } from './patch/patched-gtfs.js';
import { Publication, type Edition } from './publication.js';
import { FeedRejected } from './rejection.js';
import { PROFILES } from './trip-updates.js';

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
  /** How to read them, where not from their files and servers. */
  readonly read?: ReadSource;
  /** The code page of their tables that are not Unicode. */
  readonly encoding?: string;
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
    files.set(`${name}.trip-updates.pb`, asProtobuf(tripUpdates.standard!));
    files.set(`${name}.trip-updates.json`, asJson(tripUpdates.standard!));
    for (const profile of PROFILES.filter((each) => each !== 'standard'))
      files.set(`${name}.trip-updates.${profile}.pb`, asProtobuf(tripUpdates[profile]!));
    files.set(`${name}.alerts.pb`, asProtobuf(alerts));
    files.set(`${name}.alerts.json`, asJson(alerts));
  }
  files.set('orders.csv', ordersCsv(timetable, plan));
  files.set('orders.html', ordersPage(timetable, plan));
  if (request.gtfs && (request.patchGtfs ?? needsPatch(request, edition))) {
    for (const feed of await openFeeds(request.gtfs, request.encoding, request.read)) {
      files.set(
        `${feed.name}.patched-gtfs.zip`,
        await patchedGtfs(feed, { timetable, outages, plan }, window.from, settings.patchedGtfs),
      );
    }
  }
  return { files, warnings: [...edition.rejections.map(({ message }) => message), ...edition.warnings] };
}

function needsPatch({ outages, window }: PlanFilesRequest, { feeds }: Edition): boolean {
  const isLong = outages
    .flatMap((outage) => windowsOf(outage))
    .some(({ until }) => Number.isFinite(until) && until > window.from + DAY);
  return isLong || feeds.some(({ tripUpdates }) => tripUpdates.standard!.some(({ run }) => run?.trip.frequency));
}
