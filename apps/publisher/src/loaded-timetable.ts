import { InputError } from '#files';
import { inputsStamp, loadNetworkTimetable, type LoadOptions } from '#inputs';
import type { Timetable } from '#schedule';
import type { AgencyFeedSettings, NetworkSettings } from '#settings';

export interface LoadedTimetable {
  readonly timetable: Timetable;
  /** Whether the GTFS sources are no longer what was read. */
  readonly isOutdated: () => Promise<boolean>;
  /** The GTFS feeds that the agency has trip updates for. */
  readonly mergedFeeds: readonly string[];
}

export async function loadForPublishing(network: NetworkSettings, options: LoadOptions): Promise<LoadedTimetable> {
  const gtfsAlone = { ...network.inputs, osm: undefined, opportunities: undefined, residents: undefined, demand: undefined };
  const stampNow = (): Promise<string> => inputsStamp(gtfsAlone, { cacheDir: options.cacheDir });
  const stamp = await stampNow().catch(() => undefined);
  const timetable = await loadNetworkTimetable(network.inputs, options);
  const mergedFeeds = network.publishing.agencyTripUpdates.map((source) => feedOf(source, network, timetable));
  if (new Set(mergedFeeds).size < mergedFeeds.length) {
    throw new InputError(`Network ${network.id}: publishing.agencyTripUpdates names one GTFS feed twice.`);
  }
  return { timetable, mergedFeeds, isOutdated: async () => stamp !== undefined && stamp !== (await stampNow()) };
}

function feedOf({ feed }: AgencyFeedSettings, network: NetworkSettings, { feeds }: Timetable): string {
  const names = feeds.map(({ name }) => name);
  const name = feed ?? (names.length === 1 ? names[0] : undefined);
  if (name !== undefined && names.includes(name)) return name;
  throw new InputError(`Network ${network.id}: each of publishing.agencyTripUpdates needs a "feed", out of ${names.join(', ')}.`);
}
