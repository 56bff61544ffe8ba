import { stretchesOf } from '../../section.js';
import type { ExtentRule } from '../model.js';
import { cutAt, hasFarSide, linksWithin, unknown } from '../readings.js';

/** The MBTA's JSON marks the ends of a segment by leaving BOARD or EXIT out of their activities. */
export const markedEnds: ExtentRule = ({ track, stations, markedEnds: ends }) => {
  if (ends.length === 0) return undefined;
  // One end alone: the line stops short of the segment, or only touches it.
  if (stations.length === 1) return [];
  if (stretchesOf(track, stations).length > 1) return [unknown('The stations that it lists do not follow each other.')];
  const closed = stations.filter((station) => !ends.includes(station) || !hasFarSide(track, station, stations));
  return [
    cutAt(
      track,
      closed,
      'It lists a segment and marks its ends, which stay open unless they are termini.',
      linksWithin(track, stations),
    ),
  ];
};
