import type { z } from 'zod';
import { commandSchema, planEventSchema, proposalsEventSchema } from './control.js';
import { liveBusesEventSchema } from './live-buses.js';
import { checkpointSchema, deadLetterSchema, healthEventSchema, notificationSchema } from './operations.js';
import { ordersEventSchema } from './orders.js';
import { outagesEventSchema } from './outage.js';

export interface Topic {
  /** A topic without one carries bytes. */
  readonly schema?: z.ZodType;
  /** With `latest`, the topic is compacted: each message replaces the one before it with the same key. */
  readonly keeps: 'latest' | { readonly hours: number };
  /** Where it is missing and cannot be created, it reads as empty and writes to it are dropped, so that an upgrade needs no new topic. */
  readonly isOptional?: true;
}

const MONTH = { hours: 30 * 24 };

/** A key is a network's id, alone or followed by a slash and more. Only `health` has other keys. */
export const topics = {
  alerts: { keeps: { hours: 24 } },
  'agency-updates': { keeps: { hours: 1 }, isOptional: true },
  vehicles: { keeps: { hours: 1 }, isOptional: true },
  outages: { keeps: 'latest', schema: outagesEventSchema },
  plans: { keeps: 'latest', schema: planEventSchema },
  proposals: { keeps: 'latest', schema: proposalsEventSchema },
  orders: { keeps: 'latest', schema: ordersEventSchema, isOptional: true },
  'live-buses': { keeps: 'latest', schema: liveBusesEventSchema, isOptional: true },
  checkpoints: { keeps: 'latest', schema: checkpointSchema },
  commands: { keeps: MONTH, schema: commandSchema },
  notifications: { keeps: MONTH, schema: notificationSchema },
  health: { keeps: { hours: 1 }, schema: healthEventSchema },
  'trip-updates': { keeps: 'latest' },
  'service-alerts': { keeps: 'latest' },
  'dead-letters': { keeps: { hours: 7 * 24 }, schema: deadLetterSchema },
} as const satisfies Record<string, Topic>;

export type TopicName = keyof typeof topics;
export const topicNames = Object.keys(topics) as TopicName[];

export type EventOf<Name extends TopicName> = (typeof topics)[Name] extends { schema: infer Schema extends z.ZodType }
  ? z.infer<Schema>
  : Uint8Array;

export function isCompacted(topic: TopicName): boolean {
  return topics[topic].keeps === 'latest';
}

export function isOptional(topic: TopicName): boolean {
  return 'isOptional' in topics[topic];
}

/** Whether it carries the agency's feeds, which the agency's own producer may write. */
export function isFromAgency(topic: TopicName): boolean {
  return topic === 'alerts' || topic === 'agency-updates' || topic === 'vehicles';
}

/** Whether the owner of a network numbers what it writes there, so that readers can skip a write that lands late. */
export function isNumbered(topic: TopicName): boolean {
  return isCompacted(topic) || isFromAgency(topic);
}

export function networkOfKey(key: string): string {
  return key.split('/', 1)[0];
}
