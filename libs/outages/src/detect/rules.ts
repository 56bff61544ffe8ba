import { closedStations } from './extents/closed-stations.js';
import { endOfLine } from './extents/end-of-line.js';
import { endsAndInterior } from './extents/ends-and-interior.js';
import { interior } from './extents/interior.js';
import { markedEnds } from './extents/marked-ends.js';
import { twoEnds } from './extents/two-ends.js';
import { unclearSignal } from './extents/unclear-signal.js';
import { unusableSelectors } from './extents/unusable-selectors.js';
import { wholeLine } from './extents/whole-line.js';
import type { Evidence, ExtentRule, Reading } from './model.js';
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

/** What the selectors close, whatever the text says. */
export function readExtent(evidence: Evidence): Reading[] {
  for (const rule of EXTENT_RULES) {
    const readings = rule(evidence);
    if (readings) return readings;
  }
  return [unknown('The stations that it lists do not mark out one segment.')];
}

/** What selectors that are in doubt most likely close, as a proposal. A selector that we could not follow is no whole line. */
export function guessExtent(evidence: Evidence): Reading[] {
  const means = evidence.means === 'unclear' ? 'closed' : evidence.means;
  const readings = readExtent({ ...evidence, means, doubt: undefined });
  return readings.filter(({ extent }) => extent !== 'unknown' && !(extent === 'line' && evidence.isNarrowed && !evidence.trips));
}
