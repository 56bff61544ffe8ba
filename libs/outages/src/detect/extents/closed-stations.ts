import type { ExtentRule } from '../model.js';
import { passedThrough } from '../readings.js';

/** Passing through is the lesser claim: it takes no train off the track. */
export const closedStations: ExtentRule = ({ means, form, stations, listing, passes }) => {
  if (means === 'stations-closed') return [passedThrough(stations, 'It closes the listed stations, and trains pass through.')];
  if (listing !== 'interior') return undefined;
  if (form === 'stop') return [passedThrough(stations, 'It names stations and no route, so trains pass through them.')];
  if (means === 'closed' && passes) {
    return [passedThrough(stations, 'It lists stations, and its text says that trains pass through them.')];
  }
  return undefined;
};
