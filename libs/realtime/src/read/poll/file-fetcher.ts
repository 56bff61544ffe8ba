import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { PollFailure, readAtMost, type Fetcher } from './fetcher.js';

export class FileFetcher implements Fetcher {
  private stamp?: string;

  constructor(
    private readonly path: string,
    private readonly maxBytes: number,
  ) {}

  async fetch(isForced: boolean, signal: AbortSignal): Promise<Uint8Array | undefined> {
    try {
      const stamp = await this.readStamp();
      if (stamp === this.stamp && !isForced) return undefined;
      const bytes = await readAtMost(createReadStream(this.path, { signal }), this.maxBytes);
      // Protobuf that stops between two entities reads as a whole feed with fewer alerts.
      if (stamp !== (await this.readStamp())) throw new PollFailure(`${this.path} changed while it was read`);
      this.stamp = stamp;
      return bytes;
    } catch (error) {
      if (error instanceof PollFailure) throw error;
      const { code, message } = error as NodeJS.ErrnoException;
      throw new PollFailure(code === 'ENOENT' ? `there is no file ${this.path}` : message);
    }
  }

  private async readStamp(): Promise<string> {
    const stats = await stat(this.path, { bigint: true });
    if (!stats.isFile()) throw new PollFailure(`${this.path} is not a file`);
    return `${stats.ino} ${stats.size} ${stats.mtimeNs}`;
  }
}
