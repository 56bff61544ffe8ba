import { isDeepStrictEqual } from 'node:util';
import { MINUTE, type EpochSeconds, type Seconds } from '#time';
import type { LiveBuses } from './bus-tracker.js';

type Aspect = (buses: LiveBuses) => unknown;

const isEmpty = ({ trips, ordered }: LiveBuses): boolean => trips.length + ordered.length === 0;
const astray: Aspect = ({ ordered }) => ordered.filter(({ isAstray }) => isAstray);
const troubles: Aspect = ({ trips }) =>
  trips.flatMap(({ tripId, status, isFull }) => ((status ?? isFull) ? [tripId, status, isFull] : []));

/** How soon after the last event a change is worth another. In a large fleet some trip changes every second. */
const WAITS: readonly (readonly [Seconds, Aspect])[] = [
  [0, isEmpty],
  [0, astray],
  [0, ({ memo }) => JSON.stringify(memo)],
  [10, ({ ordered }) => ordered],
  [10, ({ positions }) => positions.map(({ bus, lat, lon }) => [bus, lat, lon])],
  [30, troubles],
  [MINUTE, ({ trips }) => trips],
];

/** So that readers can tell buses whose news is unchanged from a detector that has stopped. */
const REPEAT_AFTER = 2 * MINUTE;

/** Decides when the state of the buses is written. */
export class Throttle {
  private due?: { buses: LiveBuses; wait: Seconds };
  private writtenAt: EpochSeconds = -Infinity;

  constructor(private written: LiveBuses = { trips: [], ordered: [], positions: [] }) {}

  isDue(buses: LiveBuses, now: EpochSeconds): boolean {
    if (this.due?.buses !== buses) {
      const changed = WAITS.find(([, aspect]) => !isDeepStrictEqual(aspect(buses), aspect(this.written)));
      this.due = { buses, wait: changed?.[0] ?? (isEmpty(buses) ? NaN : REPEAT_AFTER) };
    }
    return Math.abs(now - this.writtenAt) >= this.due.wait;
  }

  wrote(buses: LiveBuses, now: EpochSeconds): void {
    [this.written, this.writtenAt, this.due] = [buses, now, undefined];
  }
}
