import fc from 'fast-check';
import kafkajs from 'kafkajs';
import { expect, it } from 'vitest';
import { partitionOf, shareNetworks } from '../src/partitions.js';

const id = fc.stringMatching(/^[a-z][\w-]{0,14}$/);
const networks = fc.uniqueArray(id, { minLength: 1, maxLength: 12 });

it("picks the partition that kafkajs's copy of the Java partitioner picks", () => {
  const reference = kafkajs.Partitioners.DefaultPartitioner();
  fc.assert(
    fc.property(id, fc.integer({ min: 1, max: 64 }), (key, count) => {
      const partitionMetadata = Array.from({ length: count }, (_, partitionId) => ({ partitionId, leader: 1 })) as never;
      expect(partitionOf(`${key}/feed`, count)).toBe(reference({ topic: 't', partitionMetadata, message: { key, value: null } }));
    }),
  );
});

it('gives networks that share a partition of any topic to one member', () => {
  fc.assert(
    fc.property(networks, (ids) => {
      const owners = shareNetworks(new Map(['x', 'y', 'z'].map((member) => [member, []])), ids, [12, 5]);
      expect([...owners.keys()].sort()).toEqual(ids.toSorted());
      const pairs = ids.flatMap((a) => ids.map((b) => [a, b]));
      const together = pairs.filter(([a, b]) => [12, 5].some((count) => partitionOf(a, count) === partitionOf(b, count)));
      for (const [a, b] of together) expect(owners.get(a)).toBe(owners.get(b));
    }),
  );
});

it('moves nothing when it is asked again', () => {
  fc.assert(
    fc.property(networks, fc.integer({ min: 1, max: 4 }), (ids, size) => {
      const members = ['w', 'x', 'y', 'z'].slice(0, size);
      const first = shareNetworks(new Map(members.map((member) => [member, []])), ids, [12]);
      const holdings = new Map(members.map((member) => [member, ids.filter((each) => first.get(each) === member)]));
      expect(shareNetworks(holdings, ids, [12])).toEqual(first);
    }),
  );
});
