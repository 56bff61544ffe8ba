import type { ExtentRule } from '../model.js';
import { cutAt, unknown } from '../readings.js';

export const wholeLine: ExtentRule = ({ form, means, track, trips }) => {
  if (form !== 'route') return undefined;
  if (means !== 'closed') return [unknown('It is about a part of the line, but lists no station.')];
  if (!trips) return [cutAt(track, track.stations, 'It names the route and no station, so the whole line is closed.')];
  const called = new Set(trips.flatMap(({ trip }) => track.callsOf(trip.pattern)));
  const closed = track.stations.filter((station) => called.has(station));
  return [{ extent: 'line', closed, cuts: [], reason: `It names ${trips.length} trips, which do not run.` }];
};
