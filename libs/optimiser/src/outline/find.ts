import { operatorOf } from '#blocking';
import { CALL_OPERATORS, LINE_OPERATORS } from '../operators/calls.js';
import type { Toolkit } from '../operators/operator.js';
import { OUTLINE } from '../parameters.js';
import { bestOf } from '../ranking.js';
import type { Itinerary } from '../sites.js';
import { drawItinerary } from './draws.js';
import type { Outline } from './outlines.js';

interface Trial {
  readonly outline: Outline;
  /** Of the outline together with those that it was tried beside. */
  readonly value: number;
}

/** Hill climbing over the calls of one outline. Only the evaluator, which knows the buses, makes a shuttle an extension. */
export function refined(toolkit: Toolkit, start: Outline, patience: number): Trial {
  const { outlines } = toolkit.model;
  const operators = start.itinerary.terminal ? [...CALL_OPERATORS, ...LINE_OPERATORS] : CALL_OPERATORS;
  let best = { outline: start, value: outlines.valueWith(start) };
  for (let failures = 0; failures < patience; failures++) {
    const itinerary = toolkit.random.pickBy(operators, ({ weight }) => weight)!.change(best.outline.itinerary, toolkit);
    const outline = itinerary && { itinerary, buses: start.buses };
    const value = outline ? outlines.valueWith(outline) : -Infinity;
    if (value <= best.value) continue;
    if (value > best.value + OUTLINE.leastStep) failures = -1;
    best = { outline: outline!, value };
  }
  return best;
}

/** The outline that adds most. A few rough ones are refined, and the best of them and the `known` further. `share` scales the work. */
export function findOutline(toolkit: Toolkit, buses: number, share: number, known: readonly Itinerary[] = []): Trial | undefined {
  const { model, offers } = toolkit;
  const { routes } = model.problem.scheduler.times.timetable;
  const trialOf = (itinerary: Itinerary): Trial => ({
    outline: { itinerary, buses },
    value: model.outlines.valueWith({ itinerary, buses }),
  });
  const drawn = Array.from({ length: Math.ceil(share * OUTLINE.drawn) }, () => drawItinerary(toolkit)).flatMap((itinerary) =>
    itinerary && offers.hasBusesOf(operatorOf(routes[itinerary.route])) ? trialOf(itinerary) : [],
  );
  const few = bestOf(drawn, OUTLINE.shortlist).map(({ outline }) => refined(toolkit, outline, share * OUTLINE.patience.drawn));
  return bestOf([...few, ...known.map(trialOf)], 1).map(({ outline }) =>
    refined(toolkit, outline, share * OUTLINE.patience.changed),
  )[0];
}
