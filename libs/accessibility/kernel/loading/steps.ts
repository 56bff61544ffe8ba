// The queue of one party's search. Steps lie in buckets by the least seconds of any journey through them.
import { Words } from '../records';
import { claim, claimZeros } from '../workspace';
import { UNIT_SHIFT } from './bounds';
import { LineCall } from './records';

/** Enough for three hours, and one more. */
const BUCKETS: u32 = 340;

export const enum Kind {
  /** At `stop` at `time`, ready to board. */
  Ready,
  /** On `trip` since `boarding`, and leaving `call`. */
  Riding,
  /** Off `trip` at `call`, which is at `stop`, at `time`. */
  Alighted,
}

@unmanaged
export class Step {
  next: Step;
  kind: Kind;
  /** The alighting that led here, or 0 on the first leg. */
  after: Step;
  stop: u32;
  /** Seconds since the party left. */
  time: u32;
  boarding: LineCall;
  trip: u32;
  call: LineCall;
}

let buckets = changetype<Words>(0);
let steps: usize = 0;
let unused: usize = 0;
let endOfSteps: usize = 0;
/** Steps under this many seconds are due now. */
export let due: u32 = 0;

export function claimSteps(count: u32): void {
  buckets = claimZeros(BUCKETS);
  steps = claim(count * offsetof<Step>());
  endOfSteps = steps + count * offsetof<Step>();
}

export function clearSteps(): void {
  for (let at: u32 = 0; at < BUCKETS * 4; at += 16) v128.store(changetype<usize>(buckets) + at, i32x4.splat(0));
  unused = steps;
  due = 1 << UNIT_SHIFT;
}

export class Steps {
  /** The next step to be made. Another takes its place, unless it is kept. */
  @inline static draft(kind: Kind, after: Step): Step {
    if (unused >= endOfSteps) unreachable();
    const step = changetype<Step>(unused);
    step.kind = kind;
    step.after = after;
    return step;
  }

  @inline static make(kind: Kind, after: Step): Step {
    const step = Steps.draft(kind, after);
    unused += offsetof<Step>();
    return step;
  }

  /** Keeps and queues the draft if `isOfUse` is 1. If it is 0, the draft goes into a bucket that never comes due. */
  @inline static queueIf(isOfUse: u32, draft: Step, leastSeconds: u32): void {
    unused += isOfUse * offsetof<Step>();
    Steps.queue(draft, (leastSeconds & -isOfUse) | (((BUCKETS - 1) << UNIT_SHIFT) & (isOfUse - 1)));
  }

  /** Bounds are rounded, so a step may seem to belong in a bucket that is past. */
  @inline static queue(step: Step, leastSeconds: u32): void {
    const bucket = max(leastSeconds, due - 1) >> UNIT_SHIFT;
    step.next = changetype<Step>(buckets.get(bucket));
    buckets.set(bucket, changetype<u32>(step));
  }

  /** The next step that could lead to a journey under `best` seconds, or 0. */
  @inline static take(best: u32): Step {
    let step = changetype<Step>(buckets.get((due - 1) >> UNIT_SHIFT));
    while (!changetype<usize>(step) && due < best) {
      step = changetype<Step>(buckets.get(due >> UNIT_SHIFT));
      due += 1 << UNIT_SHIFT;
    }
    if (changetype<usize>(step)) buckets.set((due - 1) >> UNIT_SHIFT, changetype<u32>(step.next));
    return step;
  }
}
