/** Consumer groups through which replicas divide the work that only one of them should do. */
import type { EventOf, TopicName } from '#events';
import { decodeEvent, Interrupted, type Member, type Message } from '#messaging';
import type { ServiceContext } from './context.js';
import type { Host } from './host.js';
import { logFailure, Outbox } from './outbox.js';
import { Tenures } from './tenures.js';

export type SlowHandler<Name extends TopicName> = (event: EventOf<Name>, signal: AbortSignal) => Promise<void>;

export interface ShareListener {
  onAssigned?(networks: readonly string[]): void | Promise<void>;
  onRevoked?(networks: readonly string[]): void | Promise<void>;
}

export interface Share {
  holds(network: string): boolean;
  /** As the context's, but nothing is written for a network that this process does not hold, or no longer holds. */
  readonly publishLatest: Outbox['publishLatest'];
}

const nothing = (): Promise<void> => Promise.resolve();

/** A group is formed around topics, so one that needs no messages still names a quiet topic. */
export const QUIET_TOPICS = ['commands'] as const;

export function consume<Name extends TopicName>(
  context: ServiceContext,
  host: Host,
  name: string,
  topic: Name,
  handle: SlowHandler<Name>,
): void {
  let tenure = new AbortController();
  const onMessages = async (messages: readonly Message[]): Promise<void> => {
    const { signal } = tenure;
    for (const message of messages) {
      try {
        await handle(decodeEvent(topic, message), signal);
      } catch (error) {
        if (!signal.aborted) context.logger.error({ err: error, topic, offset: message.offset }, `${name} skipped a message`);
      }
      if (signal.aborted) throw new Interrupted(`${name} was cut short`);
    }
  };
  const onRevoked = (): Promise<void> => {
    tenure.abort();
    if (!context.stopping.aborted) tenure = new AbortController();
    return nothing();
  };
  const group = { name, topics: [topic], networks: host.settings.networks.map(({ id }) => id) };
  const member = host.log.join(group, { onMessages, onRevoked, onAssigned: nothing, onFailure: host.fail });
  context.stopping.addEventListener('abort', () => context.background(onRevoked().then(() => member.stop())));
}

export function share(context: ServiceContext, host: Host, name: string, listener: ShareListener): Share & { member: Member } {
  const tenures = new Tenures();
  const outbox = new Outbox(host, tenures, context.logger);
  const tell = (change: keyof ShareListener, networks: readonly string[]): Promise<void> =>
    context.inTurn(() => listener[change]?.(networks)).catch(logFailure(context.logger));
  const member = host.log.join(
    { name, topics: QUIET_TOPICS, networks: host.settings.networks.map(({ id }) => id) },
    {
      onMessages: nothing,
      onFailure: host.fail,
      onAssigned(networks) {
        for (const network of networks) tenures.begin(network);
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
