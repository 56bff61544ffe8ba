import { resolve } from 'node:path';
import { InputError, isUrl, MEGABYTE, sourceLabel } from '#files';
import { decodeAlerts, HttpFetcher, PollFailure, readAlerts, UnreadableFeed, type AlertFeed } from '#realtime';
import { withLanguages, type AlertSettings, type AlertSource, type WithLanguages } from '#settings';

export interface SourcedAlerts {
  readonly feed: AlertFeed;
  /** The network's, with the source's own profile and feed. */
  readonly settings: WithLanguages<AlertSettings>;
}

/** Reads a file or a URL. One that is among the sources of the settings is read as the services read it, with its keys. */
export async function readAlertSource(source: string, settings: AlertSettings): Promise<SourcedAlerts> {
  const maxBytes = settings.maxMegabytes * MEGABYTE;
  const own = settings.sources.find((each) => isAt(each, source));
  return {
    feed: await (own?.url === undefined ? readAlerts(source, { maxBytes }) : poll(own, own.url, maxBytes)),
    settings: await withLanguages({
      ...settings,
      profile: own?.profile ?? settings.profile,
      feed: own?.feed ?? settings.feed,
      trustText: own?.trustText ?? settings.trustText,
    }),
  };
}

function isAt({ url, file }: AlertSource, source: string): boolean {
  if (!isUrl(source)) return file !== undefined && resolve(file) === resolve(source);
  return url !== undefined && URL.canParse(source) && new URL(url).href === new URL(source).href;
}

async function poll(source: AlertSource, url: string, maxBytes: number): Promise<AlertFeed> {
  try {
    const bytes = await new HttpFetcher({ ...source, url }, maxBytes).fetch(true, new AbortController().signal);
    return decodeAlerts(bytes!, { maxBytes });
  } catch (error) {
    if (!(error instanceof PollFailure || error instanceof UnreadableFeed)) throw error;
    throw new InputError(`Cannot read alerts from ${sourceLabel(url)}: ${error.message}.`);
  }
}
