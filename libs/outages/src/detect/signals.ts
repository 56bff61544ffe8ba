import type { Alert } from '#realtime';
import type { AlertProfile, AlertSignal } from '#settings';
import { patternOf } from './patterns.js';

export function findSignal(alert: Alert, profile: AlertProfile): AlertSignal | undefined {
  const is = (value: string | undefined, pattern: string | undefined): boolean =>
    pattern === undefined || (value !== undefined && patternOf(`^(?:${pattern})$`).test(value.trim()));
  return profile.signals.find(
    (signal) =>
      is(alert.effect, signal.effect) &&
      is(alert.effectDetail, signal.effectDetail) &&
      is(alert.alertType, signal.alertType) &&
      (signal.headline === undefined || patternOf(signal.headline).test(alert.headline ?? '')),
  );
}

/** The fields of the alert that the signal looked at, as a sentence. */
export function describeSignal(alert: Alert, signal: AlertSignal): string {
  const marks = [
    signal.effect && `the effect ${alert.effect}`,
    signal.effectDetail && `the effect detail ${alert.effectDetail}`,
    signal.alertType && `the alert type "${alert.alertType}"`,
    signal.headline && 'the words of a closure',
  ].filter(Boolean);
  return `The alert has ${marks.join(' and ')}.`;
}
