import { z } from 'zod';
import { topicNames } from '#events';
import { pathField, secretField } from './fields.js';

const NAME_RULE = 'use letters, digits, ".", "-" and "_"';

const tlsSchema = z
  .strictObject({
    ca: pathField.optional(),
    cert: pathField.optional(),
    key: pathField.optional(),
    passphrase: secretField.optional(),
  })
  .refine(({ cert, key }) => (cert === undefined) === (key === undefined), 'give both cert and key, or neither');

export const kafkaSchema = z.strictObject({
  brokers: z.array(z.string().regex(/^[^\s:/]+:\d{1,5}$/, 'write a broker as host:port')).min(1),
  /** Starts the name of every topic and consumer group. */
  prefix: z
    .string()
    .regex(/^[\w.-]*$/, NAME_RULE)
    .default('stopgap.'),
  /** Whole names, for topics that do not follow the prefix. */
  topics: z.partialRecord(z.enum(topicNames), z.string().regex(/^[\w.-]+$/, NAME_RULE)).default({}),
  tls: z.union([z.boolean(), tlsSchema]).default(false),
  sasl: z
    .strictObject({ mechanism: z.enum(['plain', 'scram-sha-256', 'scram-sha-512']), username: z.string(), password: secretField })
    .optional(),
  createTopics: z.boolean().default(true),
  partitions: z.number().int().min(1).max(1000).default(12),
  /** Where not given, three, or the number of brokers if that is less. */
  replicationFactor: z.number().int().min(1).optional(),
  /** The broker's `message.max.bytes`, or less. */
  maxMessageBytes: z.number().int().min(16_384).default(1_000_000),
  /** How long a silent process keeps its networks. */
  sessionSeconds: z.number().min(1).max(300).default(15),
});
export type KafkaSettings = z.infer<typeof kafkaSchema>;
