import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Content } from '#files';
import { DiskCache } from './cache.js';
import type { Network } from './model.js';

export interface LoadOptions {
  /** Where prepared inputs and copies of URLs are kept between runs, such as `defaultCacheDir()`. Nothing is kept without it. */
  readonly cacheDir?: string;
  /** Hears a short phrase as each step starts. */
  readonly onProgress?: (step: string) => void;
  /** Hears of each URL that could not be downloaded, and whose copy in the cache is used. The message holds no key. */
  readonly onStale?: (message: string) => void;
}

export interface Input<T> {
  /** Where it is, for progress. */
  readonly label: string;
  /** Everything but the content that the result depends on. */
  readonly settings: unknown;
  readonly content: () => Content[];
  /** Gives plain data. */
  readonly read: () => Promise<T>;
}

/** Goes up whenever a reader gives other data for the same file. */
const FORMAT_VERSION = 3;
const READER_LIBRARIES = ['files', 'schedule', 'places', 'streets', 'demand', 'network'];

export async function digestOf(settings: unknown, contents: readonly Content[] = []): Promise<string> {
  const hash = createHash('sha256').update(JSON.stringify(settings));
  for (const content of contents) {
    let size = 0;
    for await (const chunk of content instanceof Uint8Array ? [content] : content) {
      hash.update(chunk);
      size += chunk.length;
    }
    hash.update(`\0${size}\0`);
  }
  return hash.digest('hex');
}

/** Takes in the libraries' own code, so that no build reads another's entries even where the version was not raised. */
function digestOfCode(libraries: readonly string[]): Promise<string> {
  const folders = libraries.map((name) => fileURLToPath(new URL(`../../${name}/src`, import.meta.url)));
  // An application that bundles the library has no such folders. Small files are read several times as fast in one go.
  const code = folders.filter(existsSync).flatMap((folder) => {
    const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) => /(?<!\.d)\.[jt]s$/.test(name));
    return names.sort().map((name) => readFileSync(join(folder, name)));
  });
  return digestOf([FORMAT_VERSION, process.versions.v8], code);
}

let readersDigest: Promise<string> | undefined;

/** Reads each input of a network, or takes it from the cache where the same content was read before. */
export class Preparer {
  /** Of each input so far. */
  readonly digests: string[] = [];
  private readonly cache?: DiskCache;

  constructor(
    private readonly options: LoadOptions,
    private readonly formatVersion = (): Promise<string> => (readersDigest ??= digestOfCode(READER_LIBRARIES)),
  ) {
    this.cache = options.cacheDir ? new DiskCache(options.cacheDir) : undefined;
  }

  async prepare<T>({ label, settings, content, read }: Input<T>): Promise<T> {
    const { cacheDir, onProgress } = this.options;
    const digest = await digestOf(settings, content());
    this.digests.push(digest);
    const key = this.cache ? await digestOf([await this.formatVersion(), digest]) : '';
    const cached = await this.cache?.find(key);
    onProgress?.(cached ? `Taking ${label} from the cache` : `Reading ${label}`);
    if (cached) return cached as T;
    const value = await read();
    // A folder that changed while it was read must not be stored under its old content.
    if (this.cache && (await digestOf(settings, content())) === digest) {
      await this.cache.store(key, value).catch((error: Error) => {
        onProgress?.(`Going on without the cache in ${cacheDir} (${error.message})`);
      });
    }
    return value;
  }
}

/** Keeps plain data that one of Stopgap's libraries works out from a network, for as long as neither of them changes. */
export function cachedResult<T>(
  network: Network,
  { library, name, settings, make }: { library: string; name: string; settings?: unknown; make: () => Promise<T> },
  cacheDir: string | undefined,
): Promise<T> {
  const preparer = new Preparer({ cacheDir }, () => digestOfCode([...READER_LIBRARIES, library]));
  return preparer.prepare({ label: name, settings: [name, settings, network.fingerprint], content: () => [], read: make });
}
