import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import type { Notification } from '#events';
import { ServiceContext, type ServiceHooks } from '#service';
import type { WebhookSettings } from '#settings';
import { DAY } from '#time';
import type { Health } from './views.js';
import { post, signingKeyOf } from './webhook.js';

const LONGEST_WAIT_SECONDS = 60;
/** Older news is not sent: a webhook that is set up today must not get last month's outages. */
const OLDEST_SENT = DAY;
const IDS_KEPT = 200;

const checkpointSchema = z.object({ version: z.literal(1), sent: z.array(z.string()) });

/**
 * Sends notifications to the webhook, in order, each until it is taken. The replicas share one position in the topic, which
 * moves only past what was sent, so none is lost. A checkpoint of the latest ids keeps a restart from sending them again.
 */
@Injectable()
export class WebhookSender implements ServiceHooks {
  /** Undefined where no webhook is set. */
  readonly health: Health['webhook'];
  private readonly target?: { readonly settings: WebhookSettings; readonly key: Buffer };
  /** The ids last sent for each network, read anew whenever this replica takes over. */
  private readonly sentByTenure = new WeakMap<AbortSignal, Promise<Map<string, string[]>>>();

  constructor(private readonly context: ServiceContext) {
    const failing = context.metrics.gauge('webhook_failing', '1 while the last attempt to call the webhook has failed');
    context.metrics.onScrape(() => failing.set(Number(this.health?.failure !== undefined)));
    const settings = context.settings.console.webhook;
    if (!settings) return;
    this.target = { settings, key: signingKeyOf(process.env.STOPGAP_WEBHOOK_SECRET) };
    this.health = {};
  }

  onCaughtUp(): void {
    if (this.target)
      this.context.consume('webhook', 'notifications', (notification, tenure) => this.sendOnce(notification, tenure));
  }

  private async sendOnce(notification: Notification, tenure: AbortSignal): Promise<void> {
    const { id, network, kind } = notification;
    if (!this.target?.settings.kinds.includes(kind)) return;
    if (!this.sentByTenure.has(tenure)) this.sentByTenure.set(tenure, this.readSent());
    const sentByNetwork = await this.sentByTenure.get(tenure)!;
    const earlier = sentByNetwork.get(network) ?? [];
    if (earlier.includes(id)) return;
    await this.sendUntilTaken(notification, tenure).finally(() => {
      // The replica that takes over reports on the webhook from here on.
      if (tenure.aborted) this.health!.failure = undefined;
    });
    const sent = [...earlier, id].slice(-IDS_KEPT);
    sentByNetwork.set(network, sent);
    await this.context.saveCheckpoint(network, { version: 1, sent });
  }

  private async readSent(): Promise<Map<string, string[]>> {
    const checkpoints = [...(await this.context.readLatest('checkpoints')).values()].filter(
      ({ service }) => service === 'console',
    );
    return new Map(checkpoints.map(({ network, state }) => [network, checkpointSchema.safeParse(state).data?.sent ?? []]));
  }

  private async sendUntilTaken(notification: Notification, tenure: AbortSignal): Promise<void> {
    const { settings, key } = this.target!;
    const { clock, logger } = this.context;
    const { network, outageIds, id } = notification;
    for (let attempt = 0; clock.now() - notification.at <= OLDEST_SENT; attempt++) {
      const failure = await post(settings, key, notification, tenure);
      if (failure) tenure.throwIfAborted();
      this.health!.failure = failure?.reason;
      if (!failure) return;
      logger.warn({ network, outageIds, notificationId: id, attempt, ...failure }, 'The webhook failed');
      if (failure.isFinal) return;
      const seconds = Math.max(settings.retrySeconds * 2 ** attempt, failure.waitSeconds ?? 0);
      await sleep(Math.min(seconds, LONGEST_WAIT_SECONDS) * 1000, undefined, { signal: tenure });
    }
    logger.warn({ network, outageIds, notificationId: id }, 'A notification is too old for the webhook');
  }
}
