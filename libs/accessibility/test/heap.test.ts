import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Heap } from '../src/heap.js';

it('never hands out memory that is held, and joins what is freed', () => {
  const heap = new Heap();
  const first = heap.allocate(1);
  heap.free(first, 1);
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(200_000), fc.nat(9)), { maxLength: 60, size: 'max' }), (steps) => {
      const held = [];
      for (const [bytes, freed] of steps) {
        for (const [address, size] of held.splice(freed, 1)) heap.free(address, size);
        const address = heap.allocate(bytes);
        expect(held.filter(([other, size]) => other < address + bytes && address < other + size)).toEqual([]);
        expect(address + bytes).toBeLessThanOrEqual(heap.words.byteLength);
        held.push([address, bytes]);
      }
      for (const [address, size] of held) heap.free(address, size);
      expect(heap.allocate(20_000_000)).toBe(first);
      heap.free(first, 20_000_000);
    }),
  );
});
