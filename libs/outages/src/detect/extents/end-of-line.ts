import { stretchesOf } from '../../section.js';
import type { ExtentRule } from '../model.js';
import { cutAt } from '../readings.js';

/** A producer that lists ends writes "no trains at the last station", or at the last few, by listing just those. */
export const endOfLine: ExtentRule = ({ listing, track, stations }) => {
  if (listing === 'interior' || !stations.some((station) => track.isTerminus(station))) return undefined;
  if (stretchesOf(track, stations).length > 1) return undefined;
  return [cutAt(track, stations, 'It lists the end of the line, so trains turn short.')];
};
