import kafkajs, { type Assigner } from 'kafkajs';
import { partitionOwners, shareNetworks } from '../partitions.js';

const { MemberAssignment, MemberMetadata } = kafkajs.AssignerProtocol;
const NAME = 'StopgapNetworks';
const VERSION = 0;

/** Gives a member whole networks: each one's partition in every topic. kafkajs's own assigner would split them. */
export function networkAssigner(
  networks: readonly string[],
  held: () => readonly string[],
  partitionsOf: (topic: string) => number,
): Assigner {
  return {
    name: NAME,
    version: VERSION,
    protocol: ({ topics }) => ({
      name: NAME,
      metadata: MemberMetadata.encode({ version: VERSION, topics, userData: Buffer.from(JSON.stringify(held())) }),
    }),
    assign({ members, topics }) {
      const heldBy = (metadata: Buffer): string[] =>
        JSON.parse(String(MemberMetadata.decode(metadata)?.userData ?? '[]')) as string[];
      const holdings = new Map(members.map(({ memberId, memberMetadata }) => [memberId, heldBy(memberMetadata)]));
      const counts = topics.map(partitionsOf);
      const owners = shareNetworks(holdings, networks, counts);
      const assignmentOf = (member: string): Record<string, number[]> =>
        Object.fromEntries(
          topics.map((topic, index) => [
            topic,
            partitionOwners(owners, counts[index]).flatMap((owner, partition) => (owner === member ? partition : [])),
          ]),
        );
      return Promise.resolve(
        members.map(({ memberId }) => ({
          memberId,
          memberAssignment: MemberAssignment.encode({
            version: VERSION,
            assignment: assignmentOf(memberId),
            userData: Buffer.alloc(0),
          }),
        })),
      );
    },
  };
}
