import { stretchesOf } from '../../section.js';
import type { Station } from '../../stations.js';
import type { ExtentRule } from '../model.js';
import { cutAt, passedThrough, unknown } from '../readings.js';

export const interior: ExtentRule = ({ listing, track, stations, means, profile }) => {
  if (listing !== 'interior') return undefined;
  const stretches = stretchesOf(track, stations);
  const isAlone = (stretch: readonly Station[]): boolean => stretch.length === 1 && !track.isTerminus(stretch[0]);
  const alone = stretches.filter(isAlone).flat();
  const single = means === 'part-closed' ? 'cut' : profile.singleStation;
  if (alone.length > 0 && single === 'unclear')
    return [unknown('Trains may pass through the station that it lists, or turn back there.')];
  if (alone.length > 0 && single === 'cut' && stretches.length > 1) {
    return [unknown('The stations that it lists do not follow each other.')];
  }
  const cut = stretches
    .filter((stretch) => single === 'cut' || !isAlone(stretch))
    .map((stretch) => cutAt(track, stretch, 'It lists the stations that lose their trains, and the line is cut there.'));
  return single === 'cut' || alone.length === 0
    ? cut
    : [...cut, passedThrough(alone, 'It lists stations that stand alone, so trains pass through them.')];
};
