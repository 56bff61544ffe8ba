import type { EndedOutage, TrackedOutage } from '#events';
import type { Ledger } from '#outages';

/** An alert written longer ago than this is history, and later ones may well undo it. */
const HISTORY_AFTER_MS = 120_000;
/** A producer whose clock is slow makes every alert look old, and must not hold the news back for ever. */
const MOST_TICKS = 30;

export function isHistory(writtenAtMs: number): boolean {
  return Date.now() - writtenAtMs > HISTORY_AFTER_MS;
}

/** Old alerts that are being read, at a first start or after downtime. Only what is still closed at their end is news. */
export class Backlog {
  private ticks = 0;
  private hasMoved = true;

  constructor(
    /** As they were before the first old alert. */
    readonly outages: readonly TrackedOutage[],
    private readonly ended: readonly EndedOutage[],
  ) {}

  noteAlert(): void {
    this.hasMoved = true;
  }

  /** Gives whether the backlog is over, which it is after a whole tick with no alert. */
  tick(): boolean {
    const isOver = !this.hasMoved || ++this.ticks >= MOST_TICKS;
    this.hasMoved = false;
    return isOver;
  }

  /** An ended outage keeps its stopped trains cancelled. One that came and went in the backlog stopped none that runs now. */
  withoutUnseen(ledger: Ledger): Ledger {
    const seen = new Set([...this.outages, ...this.ended].map(({ id }) => id));
    return { ...ledger, ended: ledger.ended.filter(({ id }) => seen.has(id)) };
  }
}
