import { formatBytes } from '#files';

/** Reads one source, again and again. */
export interface Fetcher {
  /** Gives undefined where the content is as it last was, which it never says when `isForced`. Throws PollFailure. */
  fetch(isForced: boolean, signal: AbortSignal): Promise<Uint8Array | undefined>;
}

/** Its message never holds a URL's query or a header's value, so it is safe to show. */
export class PollFailure extends Error {
  constructor(
    message: string,
    /** How long the server asked to be left alone. */
    readonly retryAfterSeconds = 0,
  ) {
    super(message);
  }
}

export async function readAtMost(chunks: AsyncIterable<Uint8Array>, maxBytes: number): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > maxBytes) throw tooLarge(maxBytes);
    parts.push(chunk);
  }
  return Buffer.concat(parts, size);
}

export function tooLarge(maxBytes: number): PollFailure {
  return new PollFailure(`the feed is larger than the limit of ${formatBytes(maxBytes)}`);
}
