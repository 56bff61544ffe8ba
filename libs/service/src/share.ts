import type { Member } from '#messaging';
import type { ServiceContext } from './context.js';
import type { Host } from './host.js';
import { logFailure, Outbox } from './outbox.js';
import { Tenures } from './tenures.js';

export interface ShareListener {
  onAssigned?(networks: readonly string[]): void | Promise<void>;
  onRevoked?(networks: readonly string[]): void | Promise<void>;
}

export interface Share {
  holds(network: string): boolean;
  /** As the context's, but nothing is written for a network that this process does not hold, or no longer holds. */
  readonly publishLatest: Outbox['publishLatest'];
}

/** A group is formed around topics, so one that needs no messages still names a quiet topic. */
export const QUIET_TOPICS = ['commands'] as const;

/** Joins a consumer group through which replicas divide the networks, for work that only one of them should do. */
export function share(context: ServiceContext, host: Host, name: string, listener: ShareListener): Share & { member: Member } {
  const tenures = new Tenures();
  const outbox = new Outbox(host, tenures, context.logger);
  const tell = (change: keyof ShareListener, networks: readonly string[]): Promise<void> =>
    context.inTurn(() => listener[change]?.(networks)).catch(logFailure(context.logger));
  const member = host.log.join(
    { name, topics: QUIET_TOPICS, networks: host.settings.networks.map(({ id }) => id) },
    {
      onMessages: () => Promise.resolve(),
      onFailure: host.fail,
      onAssigned(networks) {
        const epoch = host.log.nextEpoch();
        for (const network of networks) tenures.begin(network, () => epoch);
        return tell('onAssigned', networks);
      },
      onRevoked(networks) {
        for (const network of networks) tenures.end(network);
        return tell('onRevoked', networks);
      },
    },
  );
  tenures.member = member;
  context.stopping.addEventListener('abort', () => context.background(member.stop()));
  return { member, holds: (network) => tenures.has(network), publishLatest: outbox.publishLatest.bind(outbox) };
}
