import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '#files';

function refusal(path: string, error: unknown): InputError {
  const { code, message } = error as NodeJS.ErrnoException;
  const cause = code === 'EEXIST' || code === 'ENOTDIR' ? 'a file is in the way' : message;
  return new InputError(`Cannot write to ${path}: ${cause}. Choose another folder with --out.`);
}

/** To be called before the long work, so that a bad folder is refused at once. */
export async function makeFolder(folder: string): Promise<void> {
  await mkdir(folder, { recursive: true }).catch((error: unknown) => Promise.reject(refusal(folder, error)));
}

/** Each file appears whole or not at all, since a journey planner may be polling the folder. */
export async function writeFiles(folder: string, files: ReadonlyMap<string, Uint8Array | string>): Promise<void> {
  for (const [name, content] of files) {
    const [path, draft] = [join(folder, name), join(folder, `.${name}.${process.pid}`)];
    try {
      await writeFile(draft, content);
      await rename(draft, path);
    } catch (error) {
      await rm(draft, { force: true });
      throw refusal(path, error);
    }
  }
}

export async function removeFiles(folder: string, names: readonly string[]): Promise<void> {
  for (const path of names.map((name) => join(folder, name))) {
    await rm(path, { force: true }).catch((error: unknown) => Promise.reject(refusal(path, error)));
  }
}

/** Names come from feeds and alerts, so they must not steer the terminal. */
export function print(lines: readonly string[]): void {
  process.stdout.write(lines.map((line) => `${line.replace(/\p{Cc}/gu, ' ')}\n`).join(''));
}
