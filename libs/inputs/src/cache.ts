import { randomUUID } from 'node:crypto';
import { access, constants, mkdir, readdir, readFile, rename, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { crc32 } from 'node:zlib';
import { MEGABYTE } from '#files';
import { DAY, HOUR } from '#time';

export interface CacheLimits {
  readonly totalBytes: number;
  readonly unusedSeconds: number;
}

const CACHE_LIMITS: CacheLimits = { totalBytes: 2048 * MEGABYTE, unusedSeconds: 30 * DAY };
/** A draft this old was left by a process that died while writing. */
const DRAFT_SECONDS = HOUR;

/** An entry is this mark, the CRC-32 of the rest, and a value in V8's serialisation. */
const MARK = Buffer.from('stopgap/1\0\0\0');
const HEADER_BYTES = MARK.length + 4;
/** The folder may be one that the user keeps other files in, and pruning must leave those alone. */
const OWN_FILE = /^[0-9a-f]{64}\.stopgap(\.[0-9a-f-]{36})?$/;

const succeeds = (work: Promise<unknown>): Promise<boolean> =>
  work.then(
    () => true,
    () => false,
  );

/** STOPGAP_CACHE_DIR, or else `stopgap` in the user's cache folder. Undefined, for no cache, where the variable is `off`. */
export function defaultCacheDir(environment: NodeJS.ProcessEnv = process.env): string | undefined {
  const { STOPGAP_CACHE_DIR: chosen, XDG_CACHE_HOME: home } = environment;
  if (chosen) return chosen === 'off' ? undefined : resolve(chosen);
  try {
    return join(home && isAbsolute(home) ? home : join(homedir(), '.cache'), 'stopgap');
  } catch {
    // A container may run under a user id that has no home.
    return undefined;
  }
}

/**
 * Plain values on disk, by SHA-256 key. An entry appears whole, by a rename, and of two writes either will do,
 * so processes share a folder with no lock. A damaged entry reads as a miss, and the next write replaces it.
 */
export class DiskCache {
  constructor(
    private readonly folder: string,
    private readonly limits = CACHE_LIMITS,
  ) {}

  async find(key: string): Promise<unknown> {
    try {
      const entry = await readFile(this.pathOf(key));
      const payload = entry.subarray(HEADER_BYTES);
      if (!entry.subarray(0, MARK.length).equals(MARK) || entry.readUInt32LE(MARK.length) !== crc32(payload)) return undefined;
      await this.touch(key);
      return deserialize(payload);
    } catch {
      return undefined;
    }
  }

  /** Marks an entry as used, which puts off its pruning. False where there is none, or the cache is read-only. */
  touch(key: string): Promise<boolean> {
    return succeeds(utimes(this.pathOf(key), new Date(), new Date()));
  }

  isWritable(): Promise<boolean> {
    return succeeds(this.makeFolder().then(() => access(this.folder, constants.W_OK)));
  }

  async store(key: string, value: unknown): Promise<void> {
    const payload = serialize(value);
    const header = Buffer.concat([MARK], HEADER_BYTES);
    header.writeUInt32LE(crc32(payload), MARK.length);
    const draft = `${this.pathOf(key)}.${randomUUID()}`;
    await this.makeFolder();
    try {
      await writeFile(draft, [header, payload], { flag: 'wx' });
      await rename(draft, this.pathOf(key));
    } finally {
      await rm(draft, { force: true });
    }
    await this.prune(this.pathOf(key));
  }

  private async makeFolder(): Promise<void> {
    await mkdir(this.folder, { recursive: true, mode: 0o700 });
  }

  private pathOf(key: string): string {
    return join(this.folder, `${key}.stopgap`);
  }

  /** Removes what has long gone unused, and then the least recently used until the rest fits. */
  private async prune(keep: string): Promise<void> {
    const paths = (await readdir(this.folder)).filter((name) => OWN_FILE.test(name)).map((name) => join(this.folder, name));
    const found = await Promise.all(
      paths.map((path) =>
        stat(path).then(
          ({ size, mtimeMs }) => [{ path, size, mtimeMs }],
          () => [],
        ),
      ),
    );
    let totalBytes = 0;
    for (const { path, size, mtimeMs } of found.flat().sort((a, b) => b.mtimeMs - a.mtimeMs)) {
      const age = (Date.now() - mtimeMs) / 1000;
      const isDraft = !path.endsWith('.stopgap');
      const isStale = isDraft
        ? age > DRAFT_SECONDS
        : age > this.limits.unusedSeconds || totalBytes + size > this.limits.totalBytes;
      if (isStale && path !== keep) await rm(path, { force: true });
      else totalBytes += size;
    }
  }
}
