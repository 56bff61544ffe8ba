import { createHmac } from 'node:crypto';
import type { Notification } from '#events';
import { httpFailure, httpRequest, InputError } from '#files';
import type { WebhookSettings } from '#settings';

const SHORTEST_KEY_BYTES = 16;

/** The receiver has read this very message and will never take it. Any other failure may pass, a wrong secret included. */
const FINAL_STATUSES = [400, 413, 415, 422];

export interface Failure {
  readonly reason: string;
  readonly isFinal: boolean;
  /** From a Retry-After header. */
  readonly waitSeconds?: number;
}

/** Standard Webhooks writes a key as `whsec_` and base64. Any other secret is its own key. */
export function signingKeyOf(secret: string | undefined): Buffer {
  const text = secret?.trim() ?? '';
  const key = text.startsWith('whsec_') ? Buffer.from(text.slice('whsec_'.length), 'base64') : Buffer.from(text);
  if (key.length >= SHORTEST_KEY_BYTES) return key;
  throw new InputError(
    `console.webhook needs a secret of at least ${SHORTEST_KEY_BYTES} bytes in STOPGAP_WEBHOOK_SECRET. ` +
      '`echo whsec_$(openssl rand -base64 24)` makes one.',
  );
}

export function sign(key: Buffer, id: string, timestamp: number, body: string): string {
  return `v1,${createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64')}`;
}

/** One attempt. A reason never quotes the URL, whose path is often a secret. */
export async function post(
  { url, timeoutSeconds }: WebhookSettings,
  key: Buffer,
  notification: Notification,
  stop: AbortSignal,
): Promise<Failure | undefined> {
  const [body, timestamp] = [JSON.stringify(notification), Math.floor(Date.now() / 1000)];
  const headers = {
    'content-type': 'application/json',
    'webhook-id': notification.id,
    'webhook-timestamp': String(timestamp),
    'webhook-signature': sign(key, notification.id, timestamp, body),
  };
  const timeout = AbortSignal.timeout(Math.ceil(timeoutSeconds * 1000));
  try {
    const response = await httpRequest(url, {
      method: 'POST',
      headers,
      body,
      redirect: 'manual',
      signal: AbortSignal.any([stop, timeout]),
    });
    await response.body?.cancel();
    if (response.ok) return undefined;
    const waitSeconds = Number(response.headers.get('retry-after')) || undefined;
    return {
      reason: `The receiver answered ${response.status}.`,
      isFinal: FINAL_STATUSES.includes(response.status),
      waitSeconds,
    };
  } catch (error) {
    const reason = timeout.aborted
      ? `The receiver gave no answer in ${timeoutSeconds} s.`
      : `The receiver cannot be reached (${httpFailure(error)}).`;
    return { reason, isFinal: false };
  }
}
