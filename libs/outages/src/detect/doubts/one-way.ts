import type { DoubtRule } from '../model.js';
import { wordsOf } from '../patterns.js';
import { firstSentence } from '../station-names.js';

export const oneWay: DoubtRule = ({ directionId, trips, alert, profile }) => {
  if (directionId !== undefined || trips) return undefined;
  const found = firstSentence(alert.headline).match(new RegExp(wordsOf(profile.oneWayWords), 'giu')) ?? [];
  // "Northbound and southbound" is both directions.
  const words = new Set(found.map((word) => word.toLowerCase()));
  return words.size === 1 ? `Its headline speaks of one direction ("${found[0]}"), but its selectors cover both.` : undefined;
};
