import FlatQueue from 'flatqueue';
import { blocksBetween, range, type Land, type Spot } from './land.js';
import type { Random } from './random.js';

/** One block of a two-way street that buses use. It runs east or north. */
export interface Link {
  readonly from: Junction;
  readonly to: Junction;
  readonly eastward: boolean;
  readonly highway: 'primary' | 'secondary' | 'tertiary';
  readonly bridge: boolean;
  /** How much a line's planner dislikes it. */
  readonly cost: number;
}

export interface Junction extends Spot {
  readonly links: Link[];
}

const COSTS = { primary: 0.9, secondary: 0.9, tertiary: 1 };
const TURN_COST = 0.6;

export const keyOf = ({ x, y }: Spot): string => `${x},${y}`;
export const otherEnd = (link: Link, end: Junction): Junction => (link.from === end ? link.to : link.from);

export function along({ from, to }: Link, share: number): Spot {
  return { x: from.x + (to.x - from.x) * share, y: from.y + (to.y - from.y) * share };
}

/** The main streets. Each junction can be reached from the centre. */
export class StreetGrid {
  readonly links: Link[] = [];
  readonly junctions = new Map<string, Junction>();

  constructor(land: Land, random: Random) {
    // A map's iterator also visits the entries added on the way, so the grid grows outwards from the centre.
    this.junctionAt({ x: 0, y: 0 });
    for (const junction of this.junctions.values()) {
      const { x, y } = junction;
      for (const next of [
        { x: x + 1, y },
        { x: x - 1, y },
        { x, y: y + 1 },
        { x, y: y - 1 },
      ]) {
        const joined = junction.links.some((link) => keyOf(otherEnd(link, junction)) === keyOf(next));
        const bridge = land.isWet(junction, next);
        if (joined || !land.contains(next) || (bridge && !(next.y === y && land.hasBridge(y)))) continue;
        const neighbour = this.junctionAt(next);
        const [from, to] = next.x + next.y > x + y ? [junction, neighbour] : [neighbour, junction];
        const eastward = next.y === y;
        const highway = eastward && land.hasBridge(y) ? 'primary' : (eastward ? y : x) % 3 === 0 ? 'secondary' : 'tertiary';
        this.add({ from, to, eastward, highway, bridge, cost: COSTS[highway] * random.between(1, 1.3) });
      }
    }
  }

  nearest(spot: Spot): Junction {
    for (let reach = 1; ; reach++) {
      const found = range(-reach, reach)
        .flatMap((dx) => range(-reach, reach).map((dy) => keyOf({ x: Math.round(spot.x) + dx, y: Math.round(spot.y) + dy })))
        .flatMap((key) => this.junctions.get(key) ?? []);
      if (found.length > 0) return found.reduce((a, b) => (blocksBetween(b, spot) < blocksBetween(a, spot) ? b : a));
    }
  }

  /** The link that leaves a spot to the east or the north. */
  findLink(from: Spot, eastward: boolean): Link | undefined {
    const junction = this.junctions.get(keyOf(from));
    return junction?.links.find((link) => link.from === junction && link.eastward === eastward);
  }

  /** The junctions of a cheap way with few turns. `surcharge` adds to the cost of a link. */
  route(from: Junction, to: Junction, surcharge: (link: Link) => number): Junction[] {
    const queue = new FlatQueue<Step>();
    const seen = new Set<Link>();
    for (let step: Step | undefined = { at: from, cost: 0 }; step; step = queue.pop()) {
      if (step.at === to) return junctionsOf(step);
      if (step.by && seen.has(step.by)) continue;
      if (step.by) seen.add(step.by);
      for (const link of step.at.links) {
        const turn = step.by && step.by.eastward !== link.eastward ? TURN_COST : 0;
        const cost = step.cost + link.cost + surcharge(link) + turn;
        if (!seen.has(link)) queue.push({ at: otherEnd(link, step.at), by: link, previous: step, cost }, cost);
      }
    }
    throw new Error(`No street leads from ${keyOf(from)} to ${keyOf(to)}.`);
  }

  private junctionAt(spot: Spot): Junction {
    const junction = this.junctions.get(keyOf(spot)) ?? { ...spot, links: [] };
    this.junctions.set(keyOf(spot), junction);
    return junction;
  }

  private add(link: Link): void {
    this.links.push(link);
    link.from.links.push(link);
    link.to.links.push(link);
  }
}

interface Step {
  readonly at: Junction;
  readonly cost: number;
  readonly by?: Link;
  readonly previous?: Step;
}

function junctionsOf(last: Step): Junction[] {
  const junctions: Junction[] = [];
  for (let step: Step | undefined = last; step; step = step.previous) junctions.push(step.at);
  return junctions.reverse();
}
