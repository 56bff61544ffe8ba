import { NO_CHANGE, type Design } from '#dispatch';
import type { Problem } from '../problem.js';
import { without } from './position.js';
import { LEAST_GAIN } from './routing.js';
import { Valuation } from './valuation.js';

/**
 * A design made for other closures, less the additions that would not be worth starting now. The search favours what is in force,
 * and so would keep them for as long as buses are to spare. Returns the design itself where all of it is still of use.
 */
export function withoutLeftovers(problem: Problem, design: Design): Design {
  if (design.additions.length === 0) return design;
  const valuation = new Valuation(problem, NO_CHANGE);
  const scenario = problem.ground.disrupted.apply(valuation.graph.change(NO_CHANGE, design));
  let [kept, worth] = [design, valuation.worth(design, scenario.accessibility)];
  for (const addition of design.additions) {
    const lighter = without(kept, addition);
    const left = valuation.worth(lighter, scenario.evaluate(valuation.graph.change(design, lighter)));
    if (worth - left < LEAST_GAIN) [kept, worth] = [lighter, left];
  }
  scenario.release();
  return kept;
}
