import { z } from 'zod';
import { notificationKindSchema } from '#events';

const webUrl = z.url({ protocol: /^https?$/, error: 'give an http:// or https:// address' });

/** A map to draw beneath the network. The operator's browser fetches it, not Stopgap. */
const baseMapSchema = z
  .strictObject({
    tiles: webUrl.optional().describe('The URL of raster tiles to draw beneath the network, with `{z}`, `{x}` and `{y}`.'),
    style: webUrl.optional().describe('The URL of a MapLibre style, in place of `tiles`.'),
    origins: z.array(webUrl).default([]).describe('Other servers that the style draws on.'),
    attribution: z.string().default('').describe('The credit to show, as plain text.'),
  })
  .refine((map) => (map.tiles === undefined) !== (map.style === undefined), 'give either tiles or style');
export type BaseMapSettings = z.infer<typeof baseMapSchema>;

const webhookSchema = z.strictObject({
  url: webUrl
    .refine((url) => !/^\w+:\/\/[^/]*@/.test(url), 'leave the user name and password out: requests are signed')
    .describe('Where to send notifications.'),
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
      'order-overdue',
      'bus-astray',
      'planning-failed',
      'feed-rejected',
      'network-rejected',
    ])
    .describe('Which notifications to send.'),
  timeoutSeconds: z.number().positive().max(120).default(10).describe('How long to wait for an answer.'),
  retrySeconds: z.number().positive().max(60).default(1).describe('The wait after a first failure. It doubles, up to a minute.'),
});
export type WebhookSettings = z.infer<typeof webhookSchema>;

/** Tokens and the webhook's secret come from the environment, so that this file can be shared. */
export const consoleSchema = z.strictObject({
  allowedHosts: z
    .array(z.string().toLowerCase())
    .default([])
    .describe('The names by which browsers reach the console, besides `localhost` and IP addresses.'),
  publisherUrl: webUrl
    .optional()
    .describe('Where a browser finds the feeds and the printed orders, if the publisher is in another process.'),
  baseMap: baseMapSchema.optional(),
  webhook: webhookSchema.optional(),
});
export type ConsoleSettings = z.infer<typeof consoleSchema>;
