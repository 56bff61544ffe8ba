import type { Arena } from '../heap.js';
import { NEVER, STOPS_IN_A_GROUP, WALK_BYTES } from '../records.js';

/** The kernel's `WalkBlock` is its first stop, and then 16-bit seconds for each stop of the group. */
const BLOCK_HALVES = 2 + STOPS_IN_A_GROUP;

/** Writes the same walks as `WalkBlocks`. Stops are numbered by neighbourhood, so a place's walks fall into few groups. */
export function putWalkBlocks(arena: Arena, walks: number, placeCount: number, stopCount: number, leastSeconds: number): number {
  const { words } = arena.heap;
  const walkCount = (words[walks / 4 + placeCount] - words[walks / 4]) / WALK_BYTES;
  const halves = new Uint16Array(walkCount * BLOCK_HALVES);
  const firstStops = new Uint32Array(halves.buffer);
  const starts = new Uint32Array(placeCount + 1);
  const blockOfGroup = new Int32Array(Math.ceil(stopCount / STOPS_IN_A_GROUP)).fill(-1);
  let count = 0;
  for (let place = 0; place < placeCount; starts[++place] = count) {
    for (let word = words[walks / 4 + place] / 4, end = words[walks / 4 + place + 1] / 4; word < end; word += WALK_BYTES / 4) {
      const lane = words[word] % STOPS_IN_A_GROUP;
      const group = (words[word] - lane) / STOPS_IN_A_GROUP;
      if (blockOfGroup[group] < starts[place]) {
        firstStops[(count * BLOCK_HALVES) / 2] = words[word] - lane;
        for (let half = 2; half < BLOCK_HALVES; half++) halves[count * BLOCK_HALVES + half] = NEVER;
        blockOfGroup[group] = count++;
      }
      halves[blockOfGroup[group] * BLOCK_HALVES + 2 + lane] = Math.max(leastSeconds, words[word + 1]);
    }
  }
  const address = arena.putWords(firstStops.subarray(0, (count * BLOCK_HALVES) / 2));
  return arena.putWords(starts.map((start) => address + start * BLOCK_HALVES * 2));
}
