import type { Design } from '#dispatch';
import { PER_HOUR } from './climb.js';
import type { Lending } from './lending.js';
import { without, withFrequency, type Position } from './position.js';
import type { Sketches } from './sketch.js';

const BISECTIONS = 12;
/** Shuttles are scaled by no more than this to meet the budget. Beyond it, a whole addition has to go. */
const SCALES = { least: 0.6, most: 1.5 };
/** Lines get buses back only while shuttles could still grow by this much, since blocks need more than the graph says. */
const IN_RESERVE = 1.1;
const WHOLE_BUS_TOLERANCE = 0.05;

function withShuttlesScaled(sketches: Sketches, design: Design, scale: number): Design {
  const additions = design.additions.map((addition) =>
    addition.kind === 'shuttle'
      ? sketches.atRate(addition, Math.max(PER_HOUR.least, Math.min(PER_HOUR.most, addition.perHour * scale)))
      : addition,
  );
  return { ...design, additions };
}

/** The design without the addition or the thickened line that wins least for the buses that it is over by. */
function lightened(position: Position, design: Design): Design | undefined {
  const { valuation } = position;
  const over = valuation.overdraft(design);
  const worth = valuation.worth(design, position.evaluate(design));
  const options = [
    ...design.additions.map((addition) => without(design, addition)),
    ...[...design.frequencies].filter(([, frequency]) => frequency > 1).map(([route]) => withFrequency(design, route, 1)),
  ]
    .map((lighter) => ({ lighter, saved: over - valuation.overdraft(lighter) }))
    .filter(({ saved }) => saved > 0)
    .map(({ lighter, saved }) => ({
      lighter,
      cost: (worth - valuation.worth(lighter, position.evaluate(lighter))) / Math.min(saved, 2 * over),
    }));
  return options.sort((a, b) => a.cost - b.cost)[0]?.lighter;
}

/** The nearest design that keeps to the budget and leaves little of it unused. */
export function balanced(position: Position, sketches: Sketches, lending: Lending, start: Design): Design | undefined {
  const fits = (design: Design): boolean => position.valuation.overdraft(design) <= WHOLE_BUS_TOLERANCE;
  let design: Design | undefined = start;
  while (design && !fits(withShuttlesScaled(sketches, design, SCALES.least))) design = lightened(position, design);
  if (!design) return undefined;
  design = lending.givenBack(design, (other) => fits(withShuttlesScaled(sketches, other, IN_RESERVE)));
  let { least, most } = SCALES;
  if (design.frequencies.size === 0) most = 1;
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (least + most) / 2;
    if (fits(withShuttlesScaled(sketches, design, middle))) least = middle;
    else most = middle;
  }
  return withShuttlesScaled(sketches, design, fits(withShuttlesScaled(sketches, design, most)) ? most : least);
}
