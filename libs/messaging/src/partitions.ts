import { networkOfKey } from '#events';

/** MurmurHash2 with Kafka's seed. kafkajs keeps its own private. */
function murmur2(bytes: Buffer): number {
  const mix = (value: number): number => Math.imul(value, 0x5bd1e995);
  const whole = bytes.length & ~3;
  let hash = 0x9747b28c ^ bytes.length;
  for (let index = 0; index < whole; index += 4) {
    const word = mix(bytes.readInt32LE(index));
    hash = mix(hash) ^ mix(word ^ (word >>> 24));
  }
  if (whole < bytes.length) hash = mix(hash ^ bytes.readUIntLE(whole, bytes.length - whole));
  hash = mix(hash ^ (hash >>> 13));
  return hash ^ (hash >>> 15);
}

/** The partition that Kafka's Java producer picks for the key's network, so that an agency's producer agrees with ours. */
export function partitionOf(key: string, partitions: number): number {
  return (murmur2(Buffer.from(networkOfKey(key))) & 0x7fffffff) % partitions;
}

/** Networks that share a partition of any topic must have one owner. */
function inseparableSets(networks: readonly string[], partitionCounts: readonly number[]): string[][] {
  let sets: string[][] = [];
  for (const network of [...networks].sort()) {
    const sharesPartition = (other: string): boolean =>
      partitionCounts.some((count) => partitionOf(network, count) === partitionOf(other, count));
    const joined = sets.filter((set) => set.some(sharesPartition));
    sets = [...sets.filter((set) => !joined.includes(set)), [...joined.flat(), network]];
  }
  return sets.sort((a, b) => b.length - a.length);
}

/**
 * Gives each network to a member, evenly. A network stays with its present owner as far as evenness allows, because
 * a new owner must load it first. `members` maps each member to the networks that it has.
 */
export function shareNetworks(
  members: ReadonlyMap<string, readonly string[]>,
  networks: readonly string[],
  partitionCounts: readonly number[],
): Map<string, string> {
  const ids = [...members.keys()].sort();
  const owners = new Map<string, string>();
  const load = (id: string): number => [...owners.values()].filter((owner) => owner === id).length;
  const fairShare = Math.ceil(networks.length / ids.length);
  const homeless: string[][] = [];
  for (const set of inseparableSets(networks, partitionCounts)) {
    const keeper = ids.find((id) => members.get(id)?.includes(set[0]));
    if (keeper === undefined || (load(keeper) > 0 && load(keeper) + set.length > fairShare)) homeless.push(set);
    else for (const network of set) owners.set(network, keeper);
  }
  for (const set of homeless) {
    const idlest = ids.reduce((best, id) => (load(id) < load(best) ? id : best));
    for (const network of set) owners.set(network, idlest);
  }
  return owners;
}

/** The owner of each partition of a topic. Partitions of no network go with the first, so that stray keys are still read. */
export function partitionOwners(owners: ReadonlyMap<string, string>, partitions: number): string[] {
  const [firstNetwork] = [...owners.keys()].sort();
  const byPartition = new Array<string>(partitions).fill(owners.get(firstNetwork) ?? '');
  for (const [network, owner] of owners) byPartition[partitionOf(network, partitions)] = owner;
  return byPartition;
}
