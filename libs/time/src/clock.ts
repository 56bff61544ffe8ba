import type { EpochSeconds, Seconds } from './units.js';

/** The time of the transit network. Network time-outs and retries use real timers instead. */
export interface Clock {
  now(): EpochSeconds;
  /** Calls `tick` at least every `interval` of this clock's time, until the returned function is called. */
  every(interval: Seconds, tick: () => void): () => void;
}

function repeat(milliseconds: number, tick: () => void): () => void {
  const timer = setInterval(tick, milliseconds).unref();
  return () => clearInterval(timer);
}

export const systemClock: Clock = {
  now: () => Math.floor(Date.now() / 1000),
  every: (interval, tick) => repeat(interval * 1000, tick),
};

/** Reads `start` at the real instant `anchorMs` and runs at `speed`. Processes that share an anchor agree on the time. */
export class ScaledClock implements Clock {
  constructor(
    private readonly start: EpochSeconds,
    private readonly speed = 1,
    private readonly anchorMs = Date.now(),
  ) {}

  now(): EpochSeconds {
    return Math.floor(this.start + ((Date.now() - this.anchorMs) / 1000) * this.speed);
  }

  every(interval: Seconds, tick: () => void): () => void {
    return repeat(Math.max(10, (interval * 1000) / Math.max(1, this.speed)), tick);
  }
}

/** Stands still until it is set. Each setting ticks every listener once. */
export class ManualClock implements Clock {
  private readonly listeners = new Set<{ tick: () => void }>();

  constructor(private time: EpochSeconds) {}

  now(): EpochSeconds {
    return this.time;
  }

  every(_interval: Seconds, tick: () => void): () => void {
    const listener = { tick };
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  set(time: EpochSeconds): void {
    this.time = time;
    for (const { tick } of [...this.listeners]) tick();
  }
}
