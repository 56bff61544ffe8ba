import type { Stats } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { isUrl } from './download.js';
import { LIMITS } from './limits.js';
import { fileChunks, tooLarge, unreadable } from './source.js';
import { isClutter, type ListedFile } from './zip.js';

export interface FolderFile extends ListedFile {
  /** Changes when the file is written or replaced. */
  readonly stamp: string;
}

export const stampOfFile = ({ size, mtimeMs, ctimeMs }: Stats): string => `${size} ${mtimeMs} ${ctimeMs}`;

export async function isFolder(source: string): Promise<boolean> {
  if (isUrl(source)) return false;
  const stats = await stat(source).catch(() => undefined);
  return stats?.isDirectory() ?? false;
}

/** The files in a folder, by name; and those `depth` levels of folders below it. */
export async function listFolder(folder: string, depth = 0): Promise<FolderFile[]> {
  const names = await readdir(folder).catch((error: unknown) => Promise.reject(unreadable(folder, error)));
  const files: FolderFile[] = [];
  for (const name of names.filter((name) => !isClutter(name)).sort()) {
    const label = join(folder, name);
    const stats = await stat(label).catch(() => undefined);
    if (stats?.isDirectory() && depth > 0) {
      const inner = await listFolder(label, depth - 1).catch(() => []);
      for (const file of inner) files.push({ ...file, path: `${name}/${file.path}` });
    } else if (stats?.isFile()) {
      const read = (): AsyncIterable<Uint8Array> => {
        if (stats.size > LIMITS.tableBytes) throw tooLarge(label, LIMITS.tableBytes);
        return fileChunks(label);
      };
      files.push({ path: name, label, size: stats.size, stamp: stampOfFile(stats), read });
    }
  }
  return files;
}
