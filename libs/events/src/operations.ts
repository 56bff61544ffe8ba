import { z } from 'zod';

export const serviceNameSchema = z.enum(['ingest', 'detector', 'planner', 'publisher', 'console']);
export type ServiceName = z.infer<typeof serviceNameSchema>;

export const notificationKindSchema = z.enum([
  'alert-received',
  'outage-planned',
  'outage-opened',
  'outage-changed',
  'outage-unclear',
  'outage-ended',
  'plan-published',
  'plan-withdrawn',
  'approval-needed',
  'order-refused',
  'order-overdue',
  'bus-astray',
  'planning-failed',
  'planning-overran',
  'feed-rejected',
  'feed-warning',
  'source-silent',
  'source-recovered',
  'message-rejected',
  'command-refused',
  'network-reloaded',
  'network-rejected',
]);
export type NotificationKind = z.infer<typeof notificationKindSchema>;

/** Something that an operator may want to know. With the commands, these make the timeline. */
export const notificationSchema = z.object({
  version: z.literal(1),
  /** Derives from the content, so that a repeat can be told. */
  id: z.string(),
  network: z.string(),
  at: z.number(),
  service: serviceNameSchema,
  kind: notificationKindSchema,
  severity: z.enum(['info', 'warning', 'error']),
  message: z.string(),
  outageIds: z.array(z.string()),
  planId: z.string().optional(),
  commandId: z.string().optional(),
});
export type Notification = z.infer<typeof notificationSchema>;

/** A service's heartbeat. */
export const healthEventSchema = z.object({
  version: z.literal(1),
  service: serviceNameSchema,
  instance: z.string(),
  /** Real time, in milliseconds. */
  sentAtMs: z.number(),
  status: z.enum(['starting', 'ready', 'failing', 'stopped']),
  detail: z.string().optional(),
  /** From the detector: how each network's alert sources are doing. */
  sources: z
    .array(z.object({ network: z.string(), name: z.string(), lastHeardAt: z.number().optional(), silent: z.boolean() }))
    .optional(),
});
export type HealthEvent = z.infer<typeof healthEventSchema>;

/** A message that a service could not handle. */
export const deadLetterSchema = z.object({
  version: z.literal(1),
  at: z.number(),
  service: serviceNameSchema,
  reason: z.string(),
  topic: z.string(),
  key: z.string(),
  partition: z.number(),
  offset: z.number(),
  bytes: z.number(),
  /** The message's first 64 kB, in base64. */
  sample: z.string(),
});
export type DeadLetter = z.infer<typeof deadLetterSchema>;

/** What the owner of a network must remember, and hands to the next owner. Only that service reads `state`. */
export const checkpointSchema = z.object({
  version: z.literal(1),
  network: z.string(),
  service: serviceNameSchema,
  state: z.unknown(),
});
export type Checkpoint = z.infer<typeof checkpointSchema>;
