import { z } from 'zod';
import { topicNames } from '#events';
import { pathField, secretField } from './fields.js';

const NAME_RULE = 'use letters, digits, ".", "-" and "_"';

const tlsSchema = z
  .strictObject({
    ca: pathField.optional().describe('The PEM file of a private authority.'),
    cert: pathField.optional().describe('The PEM file of a client certificate. It is read again for each new connection.'),
    key: pathField.optional().describe('The PEM file of its key.'),
    passphrase: secretField.optional().describe('The key’s passphrase.'),
  })
  .refine(({ cert, key }) => (cert === undefined) === (key === undefined), 'give both cert and key, or neither');

export const kafkaSchema = z.strictObject({
  brokers: z
    .array(z.string().regex(/^[^\s:/]+:\d{1,5}$/, 'write a broker as host:port'))
    .min(1)
    .describe('A list of `host:port`.'),
  prefix: z
    .string()
    .regex(/^[\w.-]*$/, NAME_RULE)
    .default('stopgap.')
    .describe('The start of the name of every topic and consumer group.'),
  topics: z
    .partialRecord(z.enum(topicNames), z.string().regex(/^[\w.-]+$/, NAME_RULE))
    .default({})
    .describe('Whole names for some topics, as `{ alerts: agency.alerts }`.'),
  tls: z
    .union([z.boolean(), tlsSchema])
    .default(false)
    .describe('`true` trusts Node’s own authorities. It may also be a section with the next four settings.'),
  sasl: z
    .strictObject({
      mechanism: z.enum(['plain', 'scram-sha-256', 'scram-sha-512']).describe('How to sign in.'),
      username: z.string().describe('The user.'),
      password: secretField.describe('The password.'),
    })
    .optional(),
  createTopics: z.boolean().default(true).describe('Whether to create missing topics.'),
  partitions: z.number().int().min(1).max(1000).default(12).describe('The partitions of each new topic.'),
  replicationFactor: z
    .number()
    .int()
    .min(1)
    .optional()
    .describe('By default 3, or the number of brokers if that is less. From 3 on, a write needs two copies.'),
  maxMessageBytes: z
    .number()
    .int()
    .min(16_384)
    .default(1_000_000)
    .describe('Larger messages are compressed, and then cut into chunks.'),
  sessionSeconds: z.number().min(1).max(300).default(15).describe('How long a silent process keeps its networks.'),
});
export type KafkaSettings = z.infer<typeof kafkaSchema>;
