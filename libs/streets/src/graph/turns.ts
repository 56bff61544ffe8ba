import type { Point } from '#geo';
import type { Move } from './banned-moves.js';
import type { Links } from './links.js';
import { isBackward, linkOf, reverseOf } from './model.js';

/** In metres of main road. They keep a route from zigzagging, and from doubling back where two carriageways meet. */
const CORNER_COST = 25;
const HAIRPIN_COST = 400;
const TURN_ROUND_COST = 1000;
const CORNER_DEGREES = 50;
const HAIRPIN_DEGREES = 140;

/** States and turns as in RoadGraph, before those that are cut off are dropped. A cost is that of the turn alone. */
export interface TurnTable {
  readonly stateArc: readonly number[];
  readonly firstTurn: readonly number[];
  readonly turnState: readonly number[];
  readonly turnCost: readonly number[];
}

/**
 * The first states are the arcs themselves. Each later one stands for the beginning of a banned move,
 * as in the Aho-Corasick automaton, so a search that follows the turns can never complete such a move.
 */
export function turnsOf(links: Links, banned: readonly Move[]): TurnTable {
  const bannedKeys = new Set(banned.map(String));
  const firstArcs = new Set(banned.map(([arc]) => arc));
  const beginnings = [...new Map(banned.flatMap(beginningsOf).map((move) => [String(move), move])).values()];
  const stateOfBeginning = new Map(beginnings.map((move, i) => [String(move), links.arcCount + i]));

  /** Undefined if the exit completes a banned move. */
  const stateAfter = (history: Move, exit: number): number | undefined => {
    if (!firstArcs.has(history[0])) return exit;
    const endings = history.map((_, i) => String([...history.slice(i), exit]));
    if (endings.some((ending) => bannedKeys.has(ending))) return undefined;
    return endings.map((ending) => stateOfBeginning.get(ending)).find((state) => state !== undefined) ?? exit;
  };

  const table = { stateArc: [] as number[], firstTurn: [0], turnState: [] as number[], turnCost: [] as number[] };
  for (let state = 0; state < links.arcCount + beginnings.length; state++) {
    const history = state < links.arcCount ? [state] : beginnings[state - links.arcCount];
    const arc = history[history.length - 1];
    const exits = links.weightOf(arc) > 0 ? links.exitsAfter(arc) : [];
    for (const exit of exits) {
      const next = stateAfter(history, exit);
      // A bus turns round only where the road gives it no other choice.
      if (next === undefined || (exit === reverseOf(arc) && exits.length > 1)) continue;
      table.turnState.push(next);
      table.turnCost.push(costOf(links, arc, exit));
    }
    table.stateArc.push(arc);
    table.firstTurn.push(table.turnState.length);
  }
  return table;
}

/** The first two arcs, the first three, and so on, short of the whole move. */
function beginningsOf(move: Move): Move[] {
  return move.slice(2).map((_, i) => move.slice(0, i + 2));
}

function costOf(links: Links, arc: number, exit: number): number {
  if (exit === reverseOf(arc)) return TURN_ROUND_COST;
  const between = Math.abs(headingOf(links, reverseOf(arc)) - headingOf(links, exit));
  const degrees = Math.abs(180 - between);
  return degrees > HAIRPIN_DEGREES ? HAIRPIN_COST : degrees > CORNER_DEGREES ? CORNER_COST : 0;
}

/** Degrees from north, as the arc sets out. */
function headingOf(links: Links, arc: number): number {
  const { points } = links.all[linkOf(arc)];
  const [from, to]: readonly Point[] = isBackward(arc) ? points.slice(-2).reverse() : points;
  return (Math.atan2((to.lon - from.lon) * Math.cos((from.lat * Math.PI) / 180), to.lat - from.lat) * 180) / Math.PI;
}
