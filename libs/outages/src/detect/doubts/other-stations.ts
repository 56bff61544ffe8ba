import type { DoubtRule } from '../model.js';
import { firstSentence, stationsNamedIn } from '../station-names.js';

/** Selectors are often picked by hand, and then miss an end or name the wrong branch. */
export const otherStations: DoubtRule = (evidence, readings) => {
  if (!readings.some(({ extent }) => extent === 'segment')) return undefined;
  const covered = new Set(readings.flatMap(({ closed, cuts }) => [...closed, ...cuts.flat()]));
  const named = stationsNamedIn(firstSentence(evidence.alert.headline), evidence);
  const outside = named.find((stations) => !stations.some((station) => covered.has(station)));
  return outside && `Its headline names ${outside[0].name}, which is outside the segment that it lists.`;
};
