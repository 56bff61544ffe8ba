import { stretchesOf } from '../../section.js';
import type { ExtentRule } from '../model.js';
import { cutAt, hasFarSide, linksWithin, unknown } from '../readings.js';

export const endsAndInterior: ExtentRule = ({ listing, track, stations }) => {
  if (listing !== 'ends-and-interior' || stations.length < 2) return undefined;
  const stretches = stretchesOf(track, stations);
  if (stretches.some((stretch) => stretch.length < 2)) return [unknown('The stations that it lists do not follow each other.')];
  return stretches.map((stretch) => {
    const closed = stretch.filter((station) => !hasFarSide(track, station, stretch));
    return cutAt(
      track,
      closed,
      'It lists a segment with its ends, which stay open unless they are termini.',
      linksWithin(track, stretch),
    );
  });
};
