import type { Extract } from '../osm/extract.js';
import type { Restriction } from '../osm/restrictions.js';
import { append, type Links } from './links.js';
import { isBackward, linkOf, reverseOf } from './model.js';

/** Arcs that follow one another. */
export type Move = readonly number[];

/** Real restrictions run over a handful of links. */
const LONGEST_MOVE = 64;

/** What the turn restrictions forbid. One whose members are missing or do not meet forbids nothing. */
export function bannedMoves({ restrictions, nodes }: Extract, links: Links): Move[] {
  const fromWays = new Set(restrictions.flatMap(({ from }) => from));
  const arcsOfWay = new Map<number, number[]>();
  for (let arc = 0; arc < links.arcCount; arc++) {
    if (links.weightOf(arc) > 0 && fromWays.has(wayOf(links, arc))) append(arcsOfWay, wayOf(links, arc), arc);
  }

  return restrictions.flatMap((restriction) => {
    const { kind, from, viaNode } = restriction;
    const entries = from
      .flatMap((way) => arcsOfWay.get(way) ?? [])
      .filter((arc) => (viaNode === undefined ? restriction.viaWays.length > 0 : links.headOf(arc) === nodes.indexOf(viaNode)));
    return entries.flatMap((entry) => {
      const moves = movesAfter(links, restriction, entry);
      return kind === 'no' ? moves : deviationsFrom(links, moves);
    });
  });
}

const wayOf = (links: Links, arc: number): number => links.all[linkOf(arc)].road.id;

/** From an arc of the `from` way, along every `via` way, onto the `to` way. */
function movesAfter(links: Links, { viaWays, to }: Restriction, entry: number): Move[] {
  const move = [entry];
  const waysLeft = new Set(viaWays);
  while (move.length < LONGEST_MOVE) {
    const last = move[move.length - 1];
    const exits = links.exitsAfter(last);
    // Where `from` and `to` are one way, the restriction is about turning round, not about going on.
    const isOntoTarget = (exit: number): boolean =>
      to.includes(wayOf(links, exit)) && (wayOf(links, exit) !== wayOf(links, last) || exit === reverseOf(last));
    if (waysLeft.size === 0 && exits.some(isOntoTarget)) return exits.filter(isOntoTarget).map((exit) => [...move, exit]);

    const staysOnVia = (exit: number): boolean =>
      move.length > 1 && wayOf(links, exit) === wayOf(links, last) && isBackward(exit) === isBackward(last);
    const next = exits.find((exit) => waysLeft.has(wayOf(links, exit))) ?? exits.find(staysOnVia);
    if (next === undefined) break;
    waysLeft.delete(wayOf(links, next));
    move.push(next);
  }
  return [];
}

/** Every way of leaving the allowed moves, which differ in their last arc at most. */
function deviationsFrom(links: Links, allowed: readonly Move[]): Move[] {
  return (allowed.at(0) ?? []).slice(0, -1).flatMap((arc, i, shared) =>
    links
      .exitsAfter(arc)
      .filter((exit) => allowed.every((move) => move[i + 1] !== exit))
      .map((exit) => [...shared.slice(0, i + 1), exit]),
  );
}
