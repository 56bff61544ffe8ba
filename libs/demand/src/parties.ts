import type { Party } from '#accessibility';
import type { EpochSeconds, TimeWindow } from '#time';
import type { Flow } from './model.js';

/** Riders in a party, where there is no need for more. */
export const PARTY = 4;
/** Parties up to this size fit any vehicle well enough, whatever it is. */
export const MOST_RIDERS_UNROUTED = 3 * PARTY;
/** A larger party would find vehicles full by the mere chance of sharing one with another. It takes only this much room. */
const MOST_OF_A_VEHICLE = 1 / 3;
const HALVINGS = 24;

export type TimeOf = (during: TimeWindow, share: number) => EpochSeconds;

export const evenly: TimeOf = ({ from, until }, share) => Math.floor(from + share * (until - from));

/** Shares from 0 up to 1, of which any run is spread evenly. */
export const spreadShare = (index: number): number => (0.5 + index * Math.SQRT2) % 1;

export const ridersOf = (flows: readonly { readonly riders: number }[]): number =>
  flows.reduce((sum, { riders }) => sum + riders, 0);

export const inOrderOfLeaving = <Leaving extends Party>(parties: Leaving[]): Leaving[] =>
  parties.sort((a, b) => a.leave - b.leave);

/** Displaced riders count as if on half a bus, since it is they who crowd a plan's vehicles. */
const scaleOf = ({ smallestVehicle = 1, isDisplaced }: Flow): number => (isDisplaced ? smallestVehicle / 2 : smallestVehicle);

function partyCount(flow: Flow, shareOfVehicle: number): number {
  return Math.max(1, Math.round(flow.riders / Math.max(PARTY, shareOfVehicle * scaleOf(flow))));
}

/** The least share of its smallest vehicle that a party must be allowed to fill. */
function leastShare(flows: readonly Flow[], mostParties: number): number {
  const fits = (share: number): boolean => flows.reduce((count, flow) => count + partyCount(flow, share), 0) <= mostParties;
  if (fits(0)) return 0;
  let [low, high] = [0, flows.reduce((most, flow) => Math.max(most, flow.riders / scaleOf(flow)), 0)];
  for (let halving = 0; halving < HALVINGS; halving++) {
    if (fits((low + high) / 2)) high = (low + high) / 2;
    else low = (low + high) / 2;
  }
  return high;
}

/** Where there are too few parties for all to be small, the displaced get every one that can be spared. */
function partyCounts(flows: readonly Flow[], mostParties: number): number[] {
  const share = leastShare(flows, mostParties);
  const displaced = flows.filter(({ isDisplaced }) => isDisplaced);
  if (share <= MOST_OF_A_VEHICLE || displaced.length === 0) return flows.map((flow) => partyCount(flow, share));
  const theirShare = leastShare(displaced, mostParties - (flows.length - displaced.length));
  return flows.map((flow) => (flow.isDisplaced ? partyCount(flow, theirShare) : 1));
}

/** Cuts each flow into parties that leave at even steps. There must be no more flows than `mostParties`. */
export function partiesOf(flows: readonly Flow[], mostParties: number, timeOf: TimeOf): Party[] {
  const parties: Party[] = [];
  partyCounts(flows, mostParties).forEach((count, index) => {
    const { from, to, during, riders, smallestVehicle = Infinity, isDisplaced } = flows[index];
    const mostPlaces = isDisplaced ? smallestVehicle : Math.max(MOST_RIDERS_UNROUTED, MOST_OF_A_VEHICLE * smallestVehicle);
    for (let party = 0; party < count; party++) {
      parties.push({ from, to, leave: timeOf(during, (party + spreadShare(index)) / count), riders: riders / count, mostPlaces });
    }
  });
  return inOrderOfLeaving(parties);
}

/** At most `count` flows with as many riders in all. A systematic sample, in which a flow's chance goes by its riders. */
export function sampleOf(flows: readonly Flow[], count: number): Flow[] {
  if (flows.length <= count) return [...flows];
  const step = ridersOf(flows) / count;
  let sum = 0;
  return flows.flatMap((flow) => {
    const before = Math.round(sum / step);
    const draws = Math.round((sum += flow.riders) / step) - before;
    return draws > 0 ? [{ ...flow, riders: draws * step }] : [];
  });
}
