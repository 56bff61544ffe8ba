import type { Area } from './area.js';
import type { Arena } from './heap.js';
import type { Line } from './model.js';
import { CALL_BYTES, NEVER } from './records.js';

/** Backward labels are routed by the same kernel, on lines that run from their last stop to their first. */
export type Direction = 'forward' | 'backward';

function clamped(seconds: number): number {
  return seconds < NEVER ? Math.max(0, seconds) : NEVER;
}

function callCount(lines: readonly Line[]): number {
  return lines.reduce((count, line) => count + line.stops.length, 0);
}

/** Writes the kernel's `Call` for each stop of a line that lies in the area, and returns the address after them. */
function writeLine(area: Area, line: Line, id: number, direction: Direction, start: number): number {
  const { words, halves } = area.heap;
  const { arrivals, departures } = line.timing;
  const isForward = direction === 'forward';
  let address = start;
  let left = -Infinity;
  for (let step = 0; step < line.stops.length; step++) {
    const call = isForward ? step : line.stops.length - 1 - step;
    const row = area.rowOf(line.stops[call]);
    if (row < 0) continue;
    // As on a timetable, boarding takes at least a second.
    const getOn = Math.max(1, Math.round(line.waits[call]));
    const getOff = line.canAlight[call] ? 0 : Infinity;
    const arrives = isForward ? Math.round(arrivals[call]) : -Math.round(departures[call]);
    const leaves = isForward ? Math.round(departures[call]) : -Math.round(arrivals[call]);
    words[address / 4] = row;
    words[address / 4 + 1] = id;
    halves[address / 2 + 4] = clamped(arrives - left + (isForward ? getOff : getOn));
    halves[address / 2 + 5] = clamped(leaves - left);
    halves[address / 2 + 6] = clamped(isForward ? getOn : getOff);
    left = leaves;
    address += CALL_BYTES;
  }
  return address;
}

/** Writes lines end to end, and returns the address at which each starts and the last ends. */
function writeLines(area: Area, arena: Arena, lines: readonly Line[], direction: Direction): number[] {
  const starts = [arena.allocate(callCount(lines) * CALL_BYTES)];
  lines.forEach((line, id) => starts.push(writeLine(area, line, id, direction, starts[id])));
  return starts;
}

/** Writes lines with an index of their calls by stop. */
export function putGraph(area: Area, arena: Arena, lines: readonly Line[], direction: Direction): number {
  const starts = writeLines(area, arena, lines, direction);
  const [first, end] = [starts[0], starts[lines.length]];
  const { words } = area.heap;
  const stopStarts = new Uint32Array(area.stops.count + 1);
  for (let call = first; call < end; call += CALL_BYTES) stopStarts[words[call / 4] + 1]++;
  for (let stop = 0; stop < area.stops.count; stop++) stopStarts[stop + 1] += stopStarts[stop];
  const calls = new Uint32Array((end - first) / CALL_BYTES);
  const next = stopStarts.slice();
  for (let call = first; call < end; call += CALL_BYTES) calls[next[words[call / 4]]++] = call;
  return arena.put('graph', {
    lineCount: lines.length,
    lineStarts: arena.putWords(starts),
    stopStarts: arena.putWords(stopStarts),
    calls: arena.putWords(calls),
  });
}
