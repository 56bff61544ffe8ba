import type { Counter } from 'prom-client';
import { isFromAgency, networkOfKey } from '#events';
import { InputError } from '#files';
import { decodeInSteps, Interrupted, MessageRejected, type Message } from '#messaging';
import type { ServiceContext } from './context.js';
import type { TopicServer } from './topic-server.js';
import type { Tenures } from './tenures.js';

const SAMPLE_BYTES = 64 * 1024;
const REASON_LENGTH = 500;

/** Checks each message at the edge, hands it to its controller, and turns a failure into a dead letter. */
export class Dispatcher {
  private readonly handled: Counter<'service' | 'topic' | 'result'>;
  private readonly networkIds: ReadonlySet<string>;

  constructor(
    private readonly context: ServiceContext,
    private readonly server: TopicServer,
    private readonly tenures: Tenures,
  ) {
    this.handled = context.metrics.counter('messages_total', 'Messages read', ['service', 'topic', 'result']);
    this.networkIds = new Set(context.settings.networks.map(({ id }) => id));
  }

  /** Gives false if the message was rejected. With `isRepeat`, the rejection was recorded on an earlier reading. */
  async dispatch(message: Message, { isLive, isRepeat }: { isLive: boolean; isRepeat: boolean }): Promise<boolean> {
    const { topic, key, headers, partition, offset, writtenAtMs } = message;
    const { service, logger } = this.context;
    const network = this.networkOf(message);
    // The history of a network that has left the settings is no fault.
    if (!this.server.hears(topic) || (network === undefined && !isFromAgency(topic) && !isLive)) return true;
    try {
      if (network === undefined) throw new MessageRejected(`Its key "${key}" is not the id of a network in the settings`);
      if (network !== '' && !this.tenures.has(network)) {
        throw new MessageRejected(
          `It is in partition ${partition}, which is not the one for its key. Produce with the murmur2 partitioner`,
        );
      }
      const event = await decodeInSteps(topic, message);
      await this.server.dispatch(event, {
        topic,
        network,
        key,
        headers,
        partition,
        offset,
        writtenAtMs,
        isLive,
      });
      this.handled.inc({ service, topic, result: 'handled' });
      return true;
    } catch (error) {
      if (error instanceof Interrupted) throw error;
      const isExpected = error instanceof MessageRejected || error instanceof InputError;
      if (!isExpected) logger.error({ err: error, network, topic, offset }, 'A handler failed');
      this.handled.inc({ service, topic, result: 'rejected' });
      const reason = (error instanceof Error ? error.message : String(error)).slice(0, REASON_LENGTH);
      if (isRepeat) logger.warn({ network, topic, offset, reason }, 'Skipped a message');
      else await this.reject(message, network, reason);
      return false;
    }
  }

  /**
   * An agency's producer may key its alerts as it likes, so long as there is only one network that they can be about.
   * Ingest names the network in a header: during a rollout it may know of one that this process does not.
   */
  networkOf({ topic, key, headers }: Message): string | undefined {
    if (topic === 'health') return '';
    if (this.networkIds.has(networkOfKey(key))) return networkOfKey(key);
    const isAnyKey = isFromAgency(topic) && this.networkIds.size === 1 && headers.network !== key;
    return isAnyKey ? [...this.networkIds][0] : undefined;
  }

  private async reject(
    { topic, key, partition, offset, value }: Message,
    network: string | undefined,
    reason: string,
  ): Promise<void> {
    const { context } = this;
    const sample = value.subarray(0, SAMPLE_BYTES).toString('base64');
    const letter = {
      service: context.service,
      reason,
      topic,
      key: key.slice(0, 200),
      partition,
      offset,
      bytes: value.length,
      sample,
    };
    await context.publish('dead-letters', network ?? '', { version: 1, at: context.clock.now(), ...letter });
    const message = `A message on the ${topic} topic was set aside. ${reason}`;
    if (network) await context.notify({ network, kind: 'message-rejected', severity: 'warning', message });
    else context.logger.warn({ topic, offset }, message);
  }
}
