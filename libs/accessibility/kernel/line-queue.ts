// The lines that wait to be ridden, each from the first of its calls at which something changed.
import { Call, Graph, Words } from './records';
import { claimFilled, claimWords } from './workspace';

const IDLE: u32 = 0xffffffff;

let graph = changetype<Graph>(0);
export let queuedCount: u32 = 0;
let queued = changetype<Words>(0);
let resumeAt = changetype<Words>(0);

export function claimLineQueue(lines: Graph): void {
  graph = lines;
  queuedCount = 0;
  queued = claimWords(lines.lineCount + 1);
  resumeAt = changetype<Words>(claimFilled(lines.lineCount * 4, 0xff));
}

function firstCallOf(line: u32): Call {
  return changetype<Call>(graph.lineStarts.get(line));
}

export function endOfLine(line: u32): Call {
  return firstCallOf(line + 1);
}

export class LineQueue {
  @inline static add(line: u32, call: u32): void {
    const known = resumeAt.get(line);
    queued.set(queuedCount, line);
    queuedCount += u32(known === IDLE);
    resumeAt.set(line, min(known, call));
  }

  /** Queues the lines at a stop, from that stop on. */
  @inline static addFrom(stop: u32): void {
    const calls = graph.calls;
    for (let i = graph.stopStarts.get(stop), end = graph.stopStarts.get(stop + 1); i < end; i++) {
      const call = calls.get(i);
      LineQueue.add(changetype<Call>(call).line, call);
    }
  }

  /** A line with no call in the area has no first call to ride from. */
  static addAll(): void {
    for (let line = graph.lineCount; line-- > 0;) {
      if (firstCallOf(line) !== endOfLine(line)) LineQueue.add(line, graph.lineStarts.get(line));
    }
  }

  @inline static take(): Call {
    const line = queued.get(--queuedCount);
    const call = resumeAt.get(line);
    resumeAt.set(line, IDLE);
    return changetype<Call>(call);
  }
}
