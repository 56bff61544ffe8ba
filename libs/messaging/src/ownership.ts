import type { OwnershipListener } from './transport.js';

/** The networks that a member holds. It tells the listener of each change. */
export class Ownership {
  networks: readonly string[] = [];
  /** Resolves once the listener has dealt with every change so far. */
  applied: Promise<void> = Promise.resolve();

  constructor(private readonly listener: OwnershipListener) {}

  set(networks: readonly string[]): Promise<void> {
    const lost = this.networks.filter((network) => !networks.includes(network));
    const gained = networks.filter((network) => !this.networks.includes(network));
    this.networks = networks;
    const changes = [
      this.applied,
      lost.length > 0 ? this.listener.onRevoked(lost) : undefined,
      gained.length > 0 ? this.listener.onAssigned(gained) : undefined,
    ];
    const done = Promise.all(changes.map((change) => Promise.resolve(change))).then(() => undefined);
    this.applied = done.catch(() => undefined);
    return done;
  }
}
