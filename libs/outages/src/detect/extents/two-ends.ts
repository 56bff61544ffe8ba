import { findWays, linksAlong, shareRing } from '../../section.js';
import type { ExtentRule } from '../model.js';
import { cutAt, hasFarSide, unknown } from '../readings.js';

export const twoEnds: ExtentRule = ({ listing, track, stations }) => {
  if (listing !== 'ends' || stations.length !== 2) return undefined;
  const [from, to] = stations;
  if (shareRing(track, from, to)) return [unknown('It lists two stations of a ring, and either way round may be closed.')];
  if (!track.courses.some((course) => course.includes(from) && course.includes(to))) {
    return [unknown('No train runs between the two stations that it lists.')];
  }
  const ways = findWays(track, from, to);
  const section = [...new Set(ways.flat())];
  const closed = section.filter((station) => !stations.includes(station) || !hasFarSide(track, station, section));
  return [cutAt(track, closed, 'It lists the two ends of a segment, which stay open unless they are termini.', linksAlong(ways))];
};
