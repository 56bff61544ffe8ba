import { z } from 'zod';
import { notificationKindSchema } from '#events';

const webUrl = z.url({ protocol: /^https?$/, error: 'give an http:// or https:// address' });

/** A map to draw beneath the network. The operator's browser fetches it, not Stopgap. */
const baseMapSchema = z
  .strictObject({
    /** Raster tiles, with {z}, {x} and {y}. */
    tiles: webUrl.optional(),
    /** A MapLibre style. */
    style: webUrl.optional(),
    /** Other servers that the style draws on. */
    origins: z.array(webUrl).default([]),
    attribution: z.string().default(''),
  })
  .refine((map) => (map.tiles === undefined) !== (map.style === undefined), 'give either tiles or style');
export type BaseMapSettings = z.infer<typeof baseMapSchema>;

const webhookSchema = z.strictObject({
  url: webUrl.refine((url) => !/^\w+:\/\/[^/]*@/.test(url), 'leave the user name and password out: requests are signed'),
  kinds: z
    .array(notificationKindSchema)
    .min(1)
    .default([
      'outage-opened',
      'outage-unclear',
      'plan-published',
      'plan-withdrawn',
      'approval-needed',
      'source-silent',
      'planning-failed',
      'feed-rejected',
      'network-rejected',
    ]),
  timeoutSeconds: z.number().positive().max(120).default(10),
  /** The wait after a first failure. It doubles with each one, up to a minute. */
  retrySeconds: z.number().positive().max(60).default(1),
});
export type WebhookSettings = z.infer<typeof webhookSchema>;

/** Tokens and the webhook's secret come from the environment, so that this file can be shared. */
export const consoleSchema = z.strictObject({
  /** Names by which browsers reach the console, besides `localhost` and IP addresses. */
  allowedHosts: z.array(z.string().toLowerCase()).default([]),
  /** Where an operator's browser finds the publisher, for links to the feeds and the depot orders. */
  publisherUrl: webUrl.optional(),
  baseMap: baseMapSchema.optional(),
  webhook: webhookSchema.optional(),
});
export type ConsoleSettings = z.infer<typeof consoleSchema>;
