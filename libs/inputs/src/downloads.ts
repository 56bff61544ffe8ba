import { InputError, isUrl, readBytes, type ReadSource } from '#files';
import { formatLocal } from '#time';
import { DiskCache } from './cache.js';
import type { LoadOptions } from './preparer.js';
import { UrlCopies, type Copy, type Download, type Standing } from './url-copies.js';

interface Used {
  readonly copies: UrlCopies;
  readonly copy: Copy;
  /** Why the download failed, where an older copy stands in for it. */
  readonly failure?: InputError;
}

export function staleNotice(failure: Error, { downloadedAt }: Copy): string {
  return `${failure.message} Its copy from ${formatLocal(downloadedAt, 'utc')} UTC is used instead.`;
}

/** Reads the sources of one load. A URL that cannot be downloaded gives the first of `standIns` that the cache has. */
export class Downloads {
  private readonly used = new Map<string, Used>();

  private constructor(
    private readonly cache: DiskCache | undefined,
    private readonly standIns: readonly Standing[],
    private readonly failures: Map<string, InputError>,
  ) {}

  /** Runs a load. What it downloaded counts as good once it has succeeded, and `onStale` then hears of each stand-in. */
  static async during<T>({ cacheDir, onStale }: LoadOptions, load: (downloads: Downloads) => Promise<T>): Promise<T> {
    const cache = cacheDir ? new DiskCache(cacheDir) : undefined;
    const failures = new Map<string, InputError>();
    // The latest copy goes first because `inputsStamp` describes it. It may be one that no load has accepted.
    let downloads = new Downloads(cache, ['latest', 'good'], failures);
    const result = await load(downloads).catch(async (error: unknown) => {
      if (!(error instanceof InputError) || !(await downloads.hasUnprovenStandIn())) throw error;
      return load((downloads = new Downloads(cache, ['good'], failures)));
    });
    for (const { copies, copy, failure } of downloads.used.values()) {
      await copies.mark('good', copy);
      if (failure) onStale?.(staleNotice(failure, copy));
    }
    return result;
  }

  readonly read: ReadSource = async (source, options) => {
    if (!this.cache || !isUrl(source)) return readBytes(source, options);
    const copies = new UrlCopies(source, this.cache);
    const { copy, bytes } = (await this.download(source, copies, options?.maxBytes)) ?? (await this.standIn(source, copies));
    this.used.set(source, { copies, copy, failure: this.failures.get(source) });
    return bytes;
  };

  /** Gives each URL as `read` gave it, for as long as the cache has that copy. */
  readonly readAgain: ReadSource = async (source, options) => {
    const used = this.used.get(source);
    return (await used?.copies.contentOf(used.copy)) ?? readBytes(source, options);
  };

  private async download(url: string, copies: UrlCopies, maxBytes: number | undefined): Promise<Download | undefined> {
    if (this.failures.has(url)) return undefined;
    try {
      return await copies.download(maxBytes);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.failures.set(url, error);
      return undefined;
    }
  }

  private async standIn(url: string, copies: UrlCopies): Promise<Download> {
    for (const standing of this.standIns) {
      const copy = await copies.find(standing);
      const bytes = copy && (await copies.contentOf(copy));
      if (copy && bytes) return { copy, bytes };
    }
    throw this.failures.get(url)!;
  }

  private async hasUnprovenStandIn(): Promise<boolean> {
    for (const { copies, copy, failure } of this.used.values()) {
      if (failure && (await copies.find('good'))?.digest !== copy.digest) return true;
    }
    return false;
  }
}
