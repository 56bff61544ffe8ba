import { operatorOf } from '#blocking';
import { CALL_OPERATORS, LINE_OPERATORS } from '../operators/calls.js';
import type { Toolkit } from '../operators/operator.js';
import { OUTLINE } from '../parameters.js';
import { drawItinerary } from './draws.js';
import type { Outline } from './outlines.js';

interface Trial {
  readonly outline: Outline;
  /** Of the outline together with those that it was tried beside. */
  readonly value: number;
}

interface Design {
  readonly outlines: readonly Outline[];
  readonly value: number;
}

const bestOf = <T extends { value: number }>(some: T[], count: number): T[] =>
  some
    .filter(({ value }) => value > -Infinity)
    .sort((a, b) => b.value - a.value)
    .slice(0, count);

/** Hill climbing over the calls of one outline. Only the evaluator, which knows the buses, makes a shuttle an extension. */
function refined(toolkit: Toolkit, start: Outline, moves: number): Trial {
  const { outlines } = toolkit.model;
  const operators = start.itinerary.terminal ? [...CALL_OPERATORS, ...LINE_OPERATORS] : CALL_OPERATORS;
  let best = { outline: start, value: outlines.valueWith(start) };
  for (let move = 0; move < moves; move++) {
    const itinerary = toolkit.random.pickBy(operators, ({ weight }) => weight)!.change(best.outline.itinerary, toolkit);
    const outline = itinerary && { itinerary, buses: start.buses };
    const value = outline ? outlines.valueWith(outline) : -Infinity;
    if (value > best.value) best = { outline: outline!, value };
  }
  return best;
}

/** The outline that adds most. The best few of some rough ones are refined, and their best further. `share` scales the work. */
export function findOutline(toolkit: Toolkit, buses: number, share: number): Trial | undefined {
  const { model, offers } = toolkit;
  const { routes } = model.problem.scheduler.times.timetable;
  const drawn = Array.from({ length: Math.ceil(share * OUTLINE.drawn) }, () => drawItinerary(toolkit)).flatMap((itinerary) =>
    itinerary && offers.hasBusesOf(operatorOf(routes[itinerary.route]))
      ? [{ outline: { itinerary, buses }, value: model.outlines.valueWith({ itinerary, buses }) }]
      : [],
  );
  const moves = (share * OUTLINE.refined) / 2;
  const few = bestOf(drawn, OUTLINE.shortlist).map(({ outline }) => refined(toolkit, outline, moves / OUTLINE.shortlist));
  return bestOf(few, 1).map(({ outline }) => refined(toolkit, outline, moves))[0];
}

const busesOn = (outlines: readonly Outline[]): number => outlines.reduce((sum, { buses }) => sum + buses, 0);

function scaled(outlines: readonly Outline[], buses: number): Outline[] {
  const factor = buses / busesOn(outlines);
  return outlines.map((outline) => ({ ...outline, buses: outline.buses * factor }));
}

/** What an outline wins depends on those before it, so they are always taken in one order. */
function designOf({ model }: Toolkit, outlines: readonly Outline[]): Design {
  const inOrder = outlines.toSorted((a, b) => b.buses - a.buses);
  model.outlines.beside(inOrder.slice(0, -1));
  return { outlines: inOrder, value: model.outlines.valueWith(inOrder[inOrder.length - 1]) };
}

/** Refines each outline beside the others, and moves buses from where they win least to where they win most. */
function polished(toolkit: Toolkit, start: readonly Outline[]): Design {
  const { outlines } = toolkit.model;
  const all = [...start];
  const slopes = all.map((_, i) => {
    outlines.beside(all.toSpliced(i, 1));
    const { outline, value } = refined(toolkit, all[i], OUTLINE.polishingMoves);
    all[i] = outline;
    const step = OUTLINE.busStep * outline.buses;
    return Math.max(1e-9, outlines.valueWith({ ...outline, buses: outline.buses + step }) - value) / step;
  });
  const shifted = all.map((outline, i) => ({ ...outline, buses: outline.buses * slopes[i] ** OUTLINE.busElasticity }));
  return designOf(toolkit, scaled(shifted, busesOn(start)));
}

/**
 * Large neighbourhood search over outlines, with the number of buses fixed: each round closes some, opens one, and polishes all.
 * It gives the best few designs that it meets.
 */
export function redesigned(toolkit: Toolkit, start: readonly Outline[], rounds: number): (readonly Outline[])[] {
  const { random, model } = toolkit;
  const buses = busesOn(start);
  let current = polished(toolkit, start);
  const met = [current];
  for (let round = 0; round < rounds; round++) {
    const closes = random.pick([0, 1, 1, 1, 2])!;
    let rest = current.outlines;
    for (let i = 0; i < closes && rest.length > 0; i++) rest = rest.toSpliced(random.below(rest.length), 1);
    const freed = buses - busesOn(rest);
    const given = freed > 0 && random.chance(0.7) ? freed : (random.between(0.5, 1) * buses) / (rest.length + 1);
    const others = rest.length > 0 ? scaled(rest, buses - given) : [];
    model.outlines.beside(others);
    const added = findOutline(toolkit, given, 1);
    if (!added) continue;
    const candidate = polished(toolkit, scaled([...others, added.outline], buses));
    met.push(candidate);
    if (candidate.value > current.value * (1 + OUTLINE.temperature * (1 - round / rounds) * Math.log(random.next())))
      current = candidate;
  }
  return bestOf(met, OUTLINE.designsTried).map(({ outlines }) => outlines);
}
