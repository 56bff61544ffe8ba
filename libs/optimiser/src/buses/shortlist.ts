import { missedIn, type Spell } from '#blocking';
import { groupBy } from '#collections';
import type { Evaluation } from '../evaluator.js';
import type { Toolkit } from '../operators/operator.js';
import { OFFERS } from '../parameters.js';
import type { Random } from '../random.js';
import { bestOf } from '../ranking.js';
import type { Bid } from './bids.js';
import { assignmentsOf } from './offers.js';

interface Bidder extends Bid {
  readonly spell: Spell;
}

/** Those of the lines that have most to give, and those that miss no trip. The best single bus may be on a line with no other. */
function ofBestLines(bidders: readonly Bidder[], lines: number, buses: number, random: Random): Bidder[] {
  const byLine = groupBy(bidders, ({ assignments }) => assignments.flatMap(({ offer }) => missedIn(offer)).at(0)?.pattern.route);
  const free = byLine.get(undefined) ?? [];
  byLine.delete(undefined);
  const promiseOf = (own: readonly Bidder[]): number =>
    own.slice(0, Math.ceil(buses / lines)).reduce((sum, { value }) => sum + value, 0) * (1 - OFFERS.noise * random.next());
  const promises = [...byLine.values()].map((own) => ({ own, value: promiseOf(own) }));
  return [...free, ...bestOf(promises, lines).flatMap(({ own }) => own)];
}

/** The spells that would be worth most on a solution's courses if no other were lent, with those that it has. */
export function shortlistFor({ offers, random }: Toolkit, current: Evaluation): readonly Spell[] {
  const { bids, lender, spells } = offers;
  const { solution, told } = current;
  const { linesTouched, busesTold } = lender.limits;
  const size = OFFERS.shortlist.least + OFFERS.shortlist.perBus * told.size;
  if (spells.length <= size && linesTouched === undefined) return spells;
  const courses = solution.map(({ course }) => course);
  const market = {
    ...offers.marketOf(courses, assignmentsOf(solution), current, OFFERS.worth.most),
    lending: lender.lendingOf([], current.gains),
    taken: new Map(),
  };
  const bounds = spells.map((spell) => ({ spell, value: bids.boundOf(spell, market) }));
  const likely = bestOf(bounds, OFFERS.shortlist.bidding * size);
  const bidders = likely.map(({ spell }) => ({ spell, ...bids.bestOf(spell, market) })).sort((a, b) => b.value - a.value);
  if (linesTouched !== undefined) return ofBestLines(bidders, linesTouched, busesTold, random).map(({ spell }) => spell);
  return [
    ...new Set([...bidders.slice(0, size).map(({ spell }) => spell), ...spells.filter(({ vehicle }) => told.has(vehicle))]),
  ];
}
