import { InputError, LIMITS, readBytes, sourceLabel, versionOfUrl } from '#files';
import { systemClock, type EpochSeconds } from '#time';
import type { DiskCache } from './cache.js';
import { digestOf } from './preparer.js';

/** What a URL gave at one time. Its content is in the cache under `digest`. */
export interface Copy {
  readonly digest: string;
  readonly downloadedAt: EpochSeconds;
  /** What the server calls this content, once a poll has asked. */
  readonly version?: string;
}

export interface Download {
  readonly copy: Copy;
  readonly bytes: Buffer;
}

/** The last that came, and the last with which a network loaded. */
export type Standing = 'latest' | 'good';

const WEB_PAGE = /^\s*<(!doctype html|html)/i;

/** The copies of one URL in the cache. The URL may hold a key, so only its hash is written. */
export class UrlCopies {
  constructor(
    private readonly url: string,
    private readonly cache: DiskCache,
  ) {}

  /** Downloads the URL, and keeps what comes as its latest copy. */
  async download(maxBytes: number | undefined, version?: string): Promise<Download> {
    const before = await this.find('latest');
    const bytes = await readBytes(this.url, { maxBytes, answerSeconds: patienceWith(before) });
    // A server under maintenance often answers 200.
    if (bytes.length === 0 || WEB_PAGE.test(bytes.toString('utf8', 0, 256))) {
      throw new InputError(`${sourceLabel(this.url)}: the server sent ${bytes.length ? 'a web page' : 'nothing'} for the file.`);
    }
    const digest = await digestOf('download', [bytes]);
    const copy = {
      digest,
      downloadedAt: systemClock.now(),
      version: version ?? (before?.digest === digest ? before.version : undefined),
    };
    if (!(await this.contentOf(copy))) await this.store(digest, bytes);
    await this.mark('latest', copy);
    return { copy, bytes };
  }

  /** The copy that has what the server has, downloaded only where the server's version of it is new. */
  async refresh(maxBytes: number | undefined): Promise<Copy> {
    const [latest, good] = [await this.find('latest'), await this.find('good')];
    // A service may run for months on one load, and the cache drops what goes unused.
    if (good) await this.cache.touch(good.digest);
    const isKept = latest && (await this.cache.touch(latest.digest));
    const version = await versionOfUrl(this.url, patienceWith(latest));
    return isKept && version && version === latest.version ? latest : (await this.download(maxBytes, version)).copy;
  }

  async find(standing: Standing): Promise<Copy | undefined> {
    return (await this.cache.find(await this.keyOf(standing))) as Copy | undefined;
  }

  async contentOf({ digest }: Copy): Promise<Buffer | undefined> {
    return (await this.cache.find(digest)) as Buffer | undefined;
  }

  async mark(standing: Standing, copy: Copy): Promise<void> {
    await this.store(await this.keyOf(standing), copy);
  }

  /** A fragment never reaches the server. */
  private keyOf(standing: Standing): Promise<string> {
    return digestOf(['url', standing, this.url.split('#')[0]]);
  }

  /** A cache that cannot be written stops nothing. The preparer reports it. */
  private store(key: string, value: unknown): Promise<void> {
    return this.cache.store(key, value).catch(() => undefined);
  }
}

/** With a copy at hand, a server that hangs is not worth the whole wait. */
const patienceWith = (copy: Copy | undefined): number | undefined => copy && LIMITS.answerSeconds;
