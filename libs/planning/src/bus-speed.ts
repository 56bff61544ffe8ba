import type { Service } from '#accessibility';
import { metresBetween, PointIndex, type Point } from '#geo';
import type { Timetable } from '#schedule';
import type { PlanningSettings } from '#settings';

export const USUAL_KMH = 23.5;
const PLAUSIBLE_KMH = { least: 10, most: 45 };
const NEAR_METRES = 2000;
/** Roads between neighbouring stops wind less than those of a whole extension. */
const HOP_DETOUR = 1.15;
const FEWEST_HOPS = 10;

/** The speed between stops of the buses near the closure, with the dwell taken out; undefined where too few run there. */
function calibratedKmh(
  timetable: Timetable,
  services: readonly Service[],
  closure: readonly Point[],
  dwell: number,
): number | undefined {
  const index = new PointIndex(closure);
  let [metres, seconds, hops] = [0, 0, 0];
  for (const { pattern, timing, perHour } of services) {
    if (timetable.routes[pattern.route].mode !== 'bus') continue;
    for (let i = 1; i < pattern.stops.length; i++) {
      const [from, to] = [timetable.stops[pattern.stops[i - 1]], timetable.stops[pattern.stops[i]]];
      if (index.within(to, NEAR_METRES).length === 0) continue;
      metres += perHour * metresBetween(from, to) * HOP_DETOUR;
      seconds += perHour * (timing.departures[i] - timing.departures[i - 1] - dwell);
      hops++;
    }
  }
  if (hops < FEWEST_HOPS || seconds <= 0) return undefined;
  return Math.max(PLAUSIBLE_KMH.least, Math.min(PLAUSIBLE_KMH.most, Math.round((36 * metres) / seconds) / 10));
}

export function busSpeedOf(
  { bus }: PlanningSettings,
  timetable: Timetable,
  services: readonly Service[],
  closure: readonly Point[],
): { kmh: number; note?: string } {
  if (bus.speedKmh !== 'calibrated') return { kmh: bus.speedKmh };
  const kmh = calibratedKmh(timetable, services, closure, bus.dwellSeconds);
  if (kmh === undefined)
    return { kmh: USUAL_KMH, note: `Too few buses run near the closure to calibrate their speed, so it is ${USUAL_KMH} km/h.` };
  return { kmh, note: `Buses near the closure run at ${kmh} km/h between stops, and added trips are timed so.` };
}
