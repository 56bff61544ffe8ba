import { listedEnds } from './doubts/listed-ends.js';
import { oneWay } from './doubts/one-way.js';
import { otherStations } from './doubts/other-stations.js';
import { partOfLine } from './doubts/part-of-line.js';
import { rangeNotStations } from './doubts/range.js';
import { closedStations } from './extents/closed-stations.js';
import { endOfLine } from './extents/end-of-line.js';
import { endsAndInterior } from './extents/ends-and-interior.js';
import { interior } from './extents/interior.js';
import { markedEnds } from './extents/marked-ends.js';
import { twoEnds } from './extents/two-ends.js';
import { unclearSignal } from './extents/unclear-signal.js';
import { unusableSelectors } from './extents/unusable-selectors.js';
import { wholeLine } from './extents/whole-line.js';
import type { DoubtRule, Evidence, ExtentRule, Reading } from './model.js';
import { unknown } from './readings.js';

/** The first that applies gives the extent. */
const EXTENT_RULES: readonly ExtentRule[] = [
  unclearSignal,
  unusableSelectors,
  wholeLine,
  closedStations,
  markedEnds,
  endsAndInterior,
  twoEnds,
  endOfLine,
  interior,
];

/** These read the text, and any of them makes the extent unknown. */
const DOUBT_RULES: readonly DoubtRule[] = [partOfLine, otherStations, rangeNotStations, listedEnds, oneWay];

export function readExtent(evidence: Evidence): Reading[] {
  const readings = firstAnswer(EXTENT_RULES, (rule) => rule(evidence)) ?? [
    unknown('The stations that it lists do not mark out one segment.'),
  ];
  if (readings.every(({ extent }) => extent === 'unknown')) return readings;
  const doubt = firstAnswer(DOUBT_RULES, (rule) => rule(evidence, readings));
  return doubt ? [unknown(doubt)] : readings;
}

function firstAnswer<Rule, Answer>(rules: readonly Rule[], ask: (rule: Rule) => Answer | undefined): Answer | undefined {
  for (const rule of rules) {
    const answer = ask(rule);
    if (answer !== undefined) return answer;
  }
  return undefined;
}
