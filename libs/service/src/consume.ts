import type { EventOf, TopicName } from '#events';
import { decodeEvent, Interrupted, type Message } from '#messaging';
import type { ServiceContext } from './context.js';
import type { Host } from './host.js';

export type SlowHandler<Name extends TopicName> = (event: EventOf<Name>, signal: AbortSignal) => Promise<void>;

const nothing = (): Promise<void> => Promise.resolve();

/** Joins a consumer group through which replicas divide the events of a topic, so that only one handles each. */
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
