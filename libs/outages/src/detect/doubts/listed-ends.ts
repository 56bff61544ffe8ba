import type { DoubtRule } from '../model.js';
import { hasFarSide } from '../readings.js';
import { stationsNamedIn } from '../station-names.js';
import { findRange } from './range.js';

/** "No trains between A and B" leaves A and B open, so a producer that lists them is not listing the interior. */
export const listedEnds: DoubtRule = (evidence, readings) => {
  const { listing, form, markedEnds, track, alert, profile } = evidence;
  if (listing !== 'interior' || form === 'route' || markedEnds.length > 0) return undefined;
  const closed = readings.filter(({ extent }) => extent === 'segment').flatMap((reading) => reading.closed);
  const end = stationsNamedIn(findRange(alert.headline, profile) ?? '', evidence)
    .flat()
    .find((station) => closed.includes(station) && hasFarSide(track, station, closed));
  return end && `Its headline gives ${end.name} as an end of the segment, so trains may still call there.`;
};
