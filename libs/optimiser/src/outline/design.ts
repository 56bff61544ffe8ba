import { crossed } from '../operators/measures.js';
import type { Toolkit } from '../operators/operator.js';
import { OUTLINE } from '../parameters.js';
import { bestOf } from '../ranking.js';
import { findOutline, refined } from './find.js';
import type { Outline } from './outlines.js';

interface Design {
  readonly outlines: readonly Outline[];
  readonly value: number;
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

/** Refines each outline beside the others, drops one that does not pay, and moves buses from where they win least to where they win most. */
function polished(toolkit: Toolkit, start: readonly Outline[], before: readonly Outline[] = []): Design {
  const { outlines } = toolkit.model;
  const [all, shifted]: Outline[][] = [[...start], []];
  for (let i = 0; i < all.length; i++) {
    const without = outlines.beside(all.toSpliced(i, 1));
    const isUnchanged = before.some(({ itinerary }) => itinerary === all[i].itinerary);
    const { outline, value } = refined(toolkit, all[i], OUTLINE.patience[isUnchanged ? 'unchanged' : 'changed']);
    if (value <= without && all.length > 1) {
      all.splice(i--, 1);
      continue;
    }
    all[i] = outline;
    const step = OUTLINE.busStep * outline.buses;
    const slope = Math.max(1e-9, outlines.valueWith({ ...outline, buses: outline.buses + step }) - value) / step;
    shifted.push({ ...outline, buses: outline.buses * slope ** OUTLINE.busElasticity });
  }
  return designOf(toolkit, scaled(shifted, busesOn(start)));
}

/** Closes up to two outlines, and opens the best new one that is found. */
function reopened(toolkit: Toolkit, start: readonly Outline[], met: readonly Design[]): Outline[] | undefined {
  const { random, model } = toolkit;
  const buses = busesOn(start);
  let rest = start;
  for (let closes = random.pick([0, 1, 1, 1, 2])!; closes > 0 && rest.length > 0; closes--)
    rest = rest.toSpliced(random.below(rest.length), 1);
  const freed = buses - busesOn(rest);
  const given = freed > 0 && random.chance(0.7) ? freed : (random.between(0.5, 1) * buses) / (rest.length + 1);
  const others = rest.length > 0 ? scaled(rest, buses - given) : [];
  model.outlines.beside(others);
  const recalled = Array.from({ length: OUTLINE.recalled }, () => random.pick(random.pick(met)!.outlines)!.itinerary);
  const added = findOutline(
    toolkit,
    given,
    1,
    recalled.filter((itinerary) => !start.some((own) => own.itinerary === itinerary)),
  );
  return added && scaled([...others, added.outline], buses);
}

/** The best of a few ways in which two outlines can swap their tails, or a third can have the head of one and the tail of the other. */
function recombined(toolkit: Toolkit, start: readonly Outline[]): readonly Outline[] | undefined {
  const { random } = toolkit;
  const designs = Array.from({ length: OUTLINE.crossings }, () => {
    const one = random.pick(start)!;
    const other = random.pick(start.filter((each) => each !== one))!;
    const [first, second] = crossed(one.itinerary, other.itinerary, random);
    const [rest, buses] = [start.filter((each) => each !== one && each !== other), one.buses + other.buses];
    const share = random.between(0.3, 0.7);
    const swapped = [
      { itinerary: first, buses: share * buses },
      { itinerary: second, buses: (1 - share) * buses },
    ];
    const changed = [{ ...one, itinerary: first }, other];
    const added = scaled([one, other, { itinerary: first, buses: buses / 2 }], buses);
    const fresh = random.chance(0.5) ? swapped : random.pick([changed, added])!;
    return designOf(toolkit, [...rest, ...fresh]);
  });
  return bestOf(designs, 1)[0]?.outlines;
}

/** The share of their hops that two designs have in common. */
function likenessOf(one: readonly Outline[], other: readonly Outline[]): number {
  const [a, b] = [one, other].map(
    (outlines) =>
      new Set(
        outlines.flatMap(({ itinerary: { sites } }) =>
          sites.slice(1).map((site, i) => [sites[i].stops[0], site.stops[0]].sort().join()),
        ),
      ),
  );
  const common = [...a].filter((hop) => b.has(hop)).length;
  return common / (a.size + b.size - common);
}

/** Outlines misjudge by more than the best designs differ, so the evaluator learns most from those that are not alike. */
function bestUnlike(designs: readonly Design[]): (readonly Outline[])[] {
  const chosen: (readonly Outline[])[] = [];
  for (const { outlines } of bestOf(designs, designs.length)) {
    if (chosen.length < OUTLINE.designsTried && chosen.every((other) => likenessOf(outlines, other) < OUTLINE.alike))
      chosen.push(outlines);
  }
  return chosen;
}

/** Large neighbourhood search over outlines, with the number of buses fixed. It gives the best few designs that it meets. */
export function redesigned(toolkit: Toolkit, start: readonly Outline[], rounds: number): (readonly Outline[])[] {
  const { random } = toolkit;
  let current = polished(toolkit, start);
  const met = [current];
  for (let round = 0; round < rounds; round++) {
    const recombines = current.outlines.length > 1 && random.chance(OUTLINE.crossingShare);
    const changed = (recombines ? recombined : reopened)(toolkit, current.outlines, met);
    if (!changed) continue;
    const least = current.value * (1 + OUTLINE.temperature * (1 - round / rounds) * Math.log(random.next()));
    let candidate = polished(toolkit, changed, current.outlines);
    // The current design has had many rounds of polishing, so one that comes near it gets more.
    for (
      let again = 0;
      again < OUTLINE.repolishings && candidate.value < least && candidate.value > least * (1 - OUTLINE.near);
      again++
    )
      candidate = polished(toolkit, candidate.outlines);
    met.push(candidate);
    if (candidate.value > least) current = candidate;
  }
  return bestUnlike(met);
}
