import { outageFromClosure, parseClosure } from '#outages';
import { planFiles } from '#publishing';
import type { Timetable } from '#schedule';
import { publishingSchema } from '#settings';
import type { City } from '#stopgap';
import type { Intent } from './judge.js';

export const LOW_EFFORT = { threads: 1, search: { effort: 0.02 } };

/** The files with no bus changed, which take a small part of the time of a plan. */
export async function trainsAlone(timetable: Timetable, { close, window }: Intent) {
  const outages = [outageFromClosure(timetable, parseClosure(timetable, close), { start: window.from, end: window.until })];
  return (await planFiles({ timetable, outages, plan: null, window, settings: publishingSchema.parse({}) })).files;
}

/** The files of `stopgap plan`, through the library. */
export async function withPlan(city: City, { close, window }: Intent, extraBuses = 0) {
  const disruption = await city.disruption({
    close: [close],
    at: new Date(window.from * 1000),
    until: new Date(window.until * 1000),
  });
  return (await city.files(disruption, await city.plan(disruption, { extraBuses }), { patchGtfs: false })).files;
}
