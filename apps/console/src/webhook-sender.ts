import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable } from '@nestjs/common';
import type { Logger } from 'pino';
import { lastValueFrom } from 'rxjs';
import { z } from 'zod';
import type { Notification } from '#events';
import {
  checkpointRecord,
  CLOCK,
  decodeEvent,
  Interrupted,
  Leases,
  LOGGER,
  Metrics,
  Scheduler,
  SETTINGS,
  TopicClient,
} from '#service';
import type { Message, ServiceHooks } from '#service';
import type { Settings, WebhookSettings } from '#settings';
import { DAY, type Clock } from '#time';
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
  /** The ids last sent for each network, read anew whenever this replica takes it over. */
  private readonly sent = new Map<string, string[]>();

  constructor(
    @Inject(SETTINGS) { console }: Settings,
    @Inject(CLOCK) private readonly clock: Clock,
    @Inject(LOGGER) private readonly logger: Logger,
    private readonly client: TopicClient,
    private readonly leases: Leases,
    private readonly scheduler: Scheduler,
    metrics: Metrics,
  ) {
    const failing = metrics.gauge('webhook_failing', '1 while the last attempt to call the webhook has failed');
    metrics.onScrape(() => failing.set(Number(this.health?.failure !== undefined)));
    const settings = console.webhook;
    if (!settings) return;
    this.target = { settings, key: signingKeyOf(process.env.STOPGAP_WEBHOOK_SECRET) };
    this.health = {};
  }

  onCaughtUp(): void {
    if (!this.target) return;
    this.leases.join({
      name: 'webhook',
      topics: ['notifications'],
      restores: ['checkpoints'],
      isSlow: true,
      onAssigned: ({ id }, { checkpoints }) =>
        void this.sent.set(id, checkpointSchema.safeParse(checkpoints?.state).data?.sent ?? []),
      onMessages: (messages, lost) => this.sendAll(messages, AbortSignal.any([lost, this.scheduler.stopping])),
    });
  }

  /** It may take minutes, so it runs beside the service's handlers. */
  private async sendAll(messages: readonly Message[], signal: AbortSignal): Promise<void> {
    for (const message of messages) {
      try {
        await this.sendOnce(decodeEvent('notifications', message), signal);
      } catch (error) {
        if (!signal.aborted) this.logger.error({ err: error, offset: message.offset }, 'The webhook skipped a message');
      }
      if (!signal.aborted) continue;
      // The replica that takes over reports on the webhook from here on.
      this.health!.failure = undefined;
      throw new Interrupted('The webhook has gone to another replica');
    }
  }

  private async sendOnce(notification: Notification, signal: AbortSignal): Promise<void> {
    const { id, network, kind } = notification;
    const earlier = this.sent.get(network) ?? [];
    if (!this.target?.settings.kinds.includes(kind) || earlier.includes(id)) return;
    await this.sendUntilTaken(notification, signal);
    const sent = [...earlier, id].slice(-IDS_KEPT);
    this.sent.set(network, sent);
    await lastValueFrom(this.client.emit('checkpoints', checkpointRecord('console', network, { version: 1, sent })));
  }

  private async sendUntilTaken(notification: Notification, signal: AbortSignal): Promise<void> {
    const { settings, key } = this.target!;
    const { clock, logger } = this;
    const { network, outageIds, id } = notification;
    for (let attempt = 0; clock.now() - notification.at <= OLDEST_SENT; attempt++) {
      const failure = await post(settings, key, notification, signal);
      if (failure) signal.throwIfAborted();
      this.health!.failure = failure?.reason;
      if (!failure) return;
      logger.warn({ network, outageIds, notificationId: id, attempt, ...failure }, 'The webhook failed');
      if (failure.isFinal) return;
      const seconds = Math.max(settings.retrySeconds * 2 ** attempt, failure.waitSeconds ?? 0);
      await sleep(Math.min(seconds, LONGEST_WAIT_SECONDS) * 1000, undefined, { signal });
    }
    logger.warn({ network, outageIds, notificationId: id }, 'A notification is too old for the webhook');
  }
}
