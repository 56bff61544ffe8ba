import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { listFolder, type Content } from '#files';
import { DiskCache } from './cache.js';

export interface LoadOptions {
  /** Where prepared inputs are kept between runs, such as `defaultCacheDir()`. Nothing is kept without it. */
  readonly cacheDir?: string;
  /** Hears a short phrase as each step starts. */
  readonly onProgress?: (step: string) => void;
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
const FORMAT_VERSION = 1;
const READER_LIBRARIES = ['files', 'schedule', 'places', 'streets', 'network'];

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

/** Takes in the readers' own code, so that no build reads another's entries even where the version was not raised. */
async function digestOfReaders(): Promise<string> {
  const folders = READER_LIBRARIES.map((name) => fileURLToPath(new URL(`../../${name}/src`, import.meta.url)));
  // An application that bundles the library has no such folders.
  const listings = await Promise.all(folders.map((folder) => listFolder(folder, 3).catch(() => [])));
  const code = listings.flat().filter(({ path }) => !path.endsWith('.d.ts'));
  return digestOf([FORMAT_VERSION, process.versions.v8], await Promise.all(code.map(({ label }) => readFile(label))));
}

let readersDigest: Promise<string> | undefined;

/** Reads each input of a network, or takes it from the cache where the same content was read before. */
export class Preparer {
  /** Of each input so far. */
  readonly digests: string[] = [];
  private readonly cache?: DiskCache;

  constructor(
    private readonly options: LoadOptions,
    private readonly formatVersion = (): Promise<string> => (readersDigest ??= digestOfReaders()),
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
