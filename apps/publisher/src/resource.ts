import { createHash } from 'node:crypto';
import type { Request, Response } from 'express';
import type { EpochSeconds } from '#time';
import type { Body } from './body.js';

/** What a URL gives at one instant: `head`, then `body`. */
export interface Resource {
  readonly contentType: string;
  /** Equal for responses that a client need not tell apart, on every replica. */
  readonly version: string;
  readonly modifiedAt: EpochSeconds;
  readonly head?: Buffer;
  /** Not called for a client that is up to date. */
  body(): Body | Promise<Body>;
  readonly isCompressed?: boolean;
  /** The name to save it under. */
  readonly fileName?: string;
}

export function digest(...parts: readonly Uint8Array[]): string {
  return parts
    .reduce((hash, part) => hash.update(part), createHash('sha256'))
    .digest('base64url')
    .slice(0, 16);
}

/** As RFC 9110 has it: a tag, where one is sent, decides alone. Express's own test gives up on `no-cache`, which `fetch` adds. */
function isUpToDate({ headers }: Request, { version, modifiedAt }: Resource): boolean {
  const tags = headers['if-none-match'];
  if (tags !== undefined) return tags.trim() === '*' || tags.includes(`"${version}"`);
  return Date.parse(headers['if-modified-since'] ?? '') >= modifiedAt * 1000;
}

export async function send(request: Request, response: Response, resource: Resource): Promise<void> {
  const validators = {
    etag: `W/"${resource.version}"`,
    'last-modified': new Date(resource.modifiedAt * 1000).toUTCString(),
    'cache-control': 'no-cache',
    vary: 'Accept-Encoding',
  };
  if (isUpToDate(request, resource)) return void response.writeHead(304, validators).end();

  const { head = Buffer.alloc(0), contentType, fileName } = resource;
  const body = await resource.body();
  const asGzip = !resource.isCompressed && request.acceptsEncodings('gzip') === 'gzip';
  const parts = asGzip ? await body.gzipAfter(head) : [head, body.bytes];
  if (fileName !== undefined) response.attachment(fileName);
  response.writeHead(200, {
    ...validators,
    'content-type': contentType,
    'content-length': parts.reduce((length, part) => length + part.length, 0),
    ...(asGzip && { 'content-encoding': 'gzip' }),
  });
  for (const part of parts) response.write(part);
  response.end();
}
