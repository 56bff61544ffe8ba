import type { Seconds } from '#time';
import type { Driving } from './driving.js';
import { kindOf, type Working } from './working.js';

/** As the crow flies. Timetables have faster hops, on a motorway or from rounding to the minute, which validators refuse in a new trip. */
const FASTEST_METRES_PER_SECOND = 60 / 3.6;

/** A new trip at the times that it can be published with: they rise from stop to stop, and catch up where the timetable has slack. */
export function withinSpeedLimit(driving: Driving, working: Working): Working {
  if (working.published || kindOf(working) !== 'new') return working;
  const { pattern, timing, fallback } = working;
  const [arrivals, departures]: Seconds[][] = [[timing.arrivals[0]], [timing.departures[0]]];
  for (let i = 1; i < pattern.stops.length; i++) {
    const [from, to] = [pattern.stops[i - 1], pattern.stops[i]];
    const quickest = from === to ? 0 : Math.max(1, Math.ceil(driving.straightMetres(from, to) / FASTEST_METRES_PER_SECOND));
    arrivals.push(Math.max(timing.arrivals[i], departures[i - 1] + quickest));
    departures.push(Math.max(timing.departures[i], arrivals[i]));
  }
  return { ...working, timing: { arrivals, departures }, fallback: fallback && withinSpeedLimit(driving, fallback) };
}
