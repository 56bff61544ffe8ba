import type { AlertSettings } from '#settings';
import type { Finding } from './model.js';

export type Trust = Pick<AlertSettings, 'trustText' | 'holdCancellations'>;

export const HELD = 'Every closure waits for an operator, because alerts.holdCancellations is set.';

/**
 * What publishes by itself. The first row that fits decides, and docs/reference/alerts.md has the same table.
 *
 * | Evidence                                                | Result                          |
 * | ------------------------------------------------------- | ------------------------------- |
 * | Anything, with `holdCancellations`                      | Proposed                        |
 * | An effect and selectors that the text does not dispute  | Published                       |
 * | Trains that the agency has cancelled or cut short       | Published, for just those times |
 * | A proposal, and such trains at the same stations        | Published                       |
 * | Plain words from a source with `trustText`              | Published                       |
 * | Any other words, or selectors, or times that disagree   | Proposed                        |
 *
 * This gives why an alert's finding is only proposed, if it is. life/witnesses.ts adds the trains.
 */
export function findHold({ doubt, isPlain, reading }: Finding, timeDoubt: string | undefined, trust: Trust): string | undefined {
  const isTrusted = trust.trustText && isPlain && reading.extent !== 'unknown';
  const doubts = [isTrusted ? undefined : doubt, timeDoubt].filter(Boolean);
  if (doubts.length > 0) return [doubt, timeDoubt].filter(Boolean).join(' ');
  return trust.holdCancellations ? `${reading.reason} ${HELD}`.trim() : undefined;
}
