import type { z } from 'zod';
import { networkOfKey, topics, type EventOf, type Topic, type TopicName } from '#events';
import { letOthersRun } from '#time';
import type { Message } from './framing.js';

const LARGE_BYTES = 128 * 1024;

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

function parse(topic: TopicName, message: Message): unknown {
  if (message.fault) throw new MessageRejected(message.fault);
  const { schema }: Topic = topics[topic];
  return schema ? parseJson(message.value) : message.value;
}

function accept<Name extends TopicName>(topic: Name, key: string, parsed: unknown): EventOf<Name> {
  const { schema }: Topic = topics[topic];
  if (!schema) return parsed as EventOf<Name>;
  const event = check(schema, topic, parsed) as { network?: string };
  if (event.network !== undefined && event.network !== networkOfKey(key)) {
    throw new MessageRejected(`It is about the network "${event.network}" and has the key "${key}"`);
  }
  return event as EventOf<Name>;
}

export function decodeEvent<Name extends TopicName>(topic: Name, message: Message): EventOf<Name> {
  return accept(topic, message.key, parse(topic, message));
}

/** As `decodeEvent`, but waiting requests are answered between the steps for a large event. */
export async function decodeInSteps<Name extends TopicName>(topic: Name, message: Message): Promise<EventOf<Name>> {
  if (!('schema' in topics[topic]) || message.value.length <= LARGE_BYTES) return decodeEvent(topic, message);
  await letOthersRun();
  const parsed = parse(topic, message);
  await letOthersRun();
  const event = accept(topic, message.key, parsed);
  await letOthersRun();
  return event;
}
