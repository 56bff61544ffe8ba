import type { AppendOptions, Member } from '#messaging';

/** The networks that a service holds. Losing one stops the writes about it, so that they cannot undo the next owner's. */
export class Tenures {
  member?: Member;
  private readonly current = new Map<string, AbortController>();

  begin(network: string): void {
    this.current.set(network, new AbortController());
  }

  end(network: string): void {
    this.current.get(network)?.abort();
    this.current.delete(network);
  }

  has(network: string): boolean {
    return this.current.has(network);
  }

  signal(network: string): AbortSignal {
    return this.current.get(network)?.signal ?? AbortSignal.abort();
  }

  fence(network: string): AppendOptions {
    return { signal: this.signal(network), gate: async () => this.member?.settled() };
  }
}
