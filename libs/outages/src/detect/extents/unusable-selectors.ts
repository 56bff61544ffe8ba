import type { ExtentRule } from '../model.js';
import { unknown } from '../readings.js';

export const unusableSelectors: ExtentRule = ({ doubt, track, form, listing, stations, stopsElsewhere }) => {
  if (doubt) return [unknown(doubt)];
  if (track.stations.length === 0) return [unknown('The timetable has no trips on this line.')];
  // A stop off the line takes nothing from a full list, but one of two ends cannot be spared.
  if (stopsElsewhere.length > 0 && (stations.length === 0 || listing === 'ends')) {
    return [unknown(`It lists ${stopsElsewhere[0].name}, where this line does not call.`)];
  }
  return form !== 'route' && stations.length === 0 ? [] : undefined;
};
