import { HOUR, MINUTE, type Seconds } from '#time';

/** While a source is down no outage is heard, so the wait stays short. */
const LONGEST_BACKOFF = 5 * MINUTE;
const LONGEST_RETRY_AFTER = HOUR;

/** The wait after so many failures in a row: it doubles, with up to a fifth more at random so that networks fall out of step. */
export function backoffSeconds(pollSeconds: Seconds, failures: number, retryAfter: Seconds, random = Math.random()): Seconds {
  const doubled = Math.min(pollSeconds * 2 ** (failures - 1) * (1 + random / 5), LONGEST_BACKOFF);
  return Math.max(pollSeconds, doubled, Math.min(retryAfter, LONGEST_RETRY_AFTER));
}
