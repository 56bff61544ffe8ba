import type { z } from 'zod';
import { networkOfKey, topics, type EventOf, type Topic, type TopicName } from '#events';
import type { Message } from './framing.js';

/** A message that can never be handled. It goes to the dead-letter topic with this error's message as the reason. */
export class MessageRejected extends Error {
  override readonly name = 'MessageRejected';
}

function check(schema: z.ZodType, topic: TopicName, value: unknown): unknown {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const faults = result.error.issues.slice(0, 3).map(({ path, message }) => `${path.join('.') || 'the event'}: ${message}`);
  throw new MessageRejected(`It does not fit the schema of the ${topic} topic. ${faults.join('; ')}`);
}

/** Checks the event on its way out, so that a bad one fails its writer and not its readers. */
export function encodeEvent<Name extends TopicName>(topic: Name, event: EventOf<Name>): Buffer {
  const { schema }: Topic = topics[topic];
  if (schema) return Buffer.from(JSON.stringify(check(schema, topic, event)));
  const bytes = event as Uint8Array;
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

function parseJson(bytes: Buffer): unknown {
  try {
    return JSON.parse(bytes.toString());
  } catch (error) {
    throw new MessageRejected(`It is not JSON: ${(error as Error).message}`);
  }
}

export function decodeEvent<Name extends TopicName>(topic: Name, message: Message): EventOf<Name> {
  if (message.fault) throw new MessageRejected(message.fault);
  const { schema }: Topic = topics[topic];
  if (!schema) return message.value as EventOf<Name>;
  const event = check(schema, topic, parseJson(message.value)) as { network?: string };
  if (event.network !== undefined && event.network !== networkOfKey(message.key)) {
    throw new MessageRejected(`It is about the network "${event.network}" and has the key "${message.key}"`);
  }
  return event as EventOf<Name>;
}
