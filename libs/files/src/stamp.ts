import { createHash } from 'node:crypto';
import { stat } from 'node:fs/promises';
import { download, isUrl, NoAnswer } from './download.js';
import { listFolder, stampOfFile } from './folder.js';
import { readBytes, unreadable } from './source.js';

/** The ETag or the date of a URL. Empty where its server gives neither. */
export function versionOfUrl(url: string, answerSeconds?: number): Promise<string> {
  const versionIn = ({ headers }: Response): string => {
    const modified = headers.get('last-modified');
    return headers.get('etag') ?? (modified ? `${modified} ${headers.get('content-length')}` : '');
  };
  // Some servers, and every signed URL, refuse HEAD. The GET is dropped after its headers.
  return download(url, 'HEAD', versionIn, answerSeconds).catch((error: unknown) => {
    if (error instanceof NoAnswer) throw error;
    return download(url, 'GET', versionIn, answerSeconds);
  });
}

async function stampOfUrl(url: string): Promise<string> {
  return (
    (await versionOfUrl(url)) ||
    createHash('sha256')
      .update(await readBytes(url))
      .digest('hex')
  );
}

/** Text that changes when a file, a folder or a URL does. Only a URL with no ETag and no date has its content read. */
export async function stampOf(source: string): Promise<string> {
  if (isUrl(source)) return stampOfUrl(source);
  const stats = await stat(source).catch((error: unknown) => Promise.reject(unreadable(source, error)));
  if (!stats.isDirectory()) return stampOfFile(stats);
  return (await listFolder(source, 1)).map(({ path, stamp }) => `${path} ${stamp}`).join('\n');
}
