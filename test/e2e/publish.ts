import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadNetwork } from '#inputs';
import { outageFromClosure, parseClosure } from '#outages';
import { Planner } from '#planning';
import { planFiles, type PlanFilesRequest } from '#publishing';
import { planningSchema, publishingSchema, type InputSettings } from '#settings';
import { scratchDir } from '#testing/processes';
import { HOUR, parseTime } from '#time';
import { decode } from '../../libs/publishing/test/support.js';

/** Writes the files of a plan to a folder. */
export async function writeFiles(request: Omit<PlanFilesRequest, 'settings'>) {
  const { files, warnings } = await planFiles({ ...request, settings: publishingSchema.parse({}) });
  const folder = scratchDir();
  for (const [name, content] of files) writeFileSync(join(folder, name), content);
  const path = (name: string) => join(folder, name);
  const nameOf = (feed: string, profile: string) => `${feed}.trip-updates${profile === 'standard' ? '' : `.${profile}`}.pb`;
  const updatesOf = (feed: string, profile = 'standard') =>
    decode(files.get(nameOf(feed, profile)) as Uint8Array).flatMap(({ tripUpdate }) => tripUpdate ?? []);
  return { ...request, warnings, updatesOf, path, feedPath: (feed: string, profile: string) => path(nameOf(feed, profile)) };
}
export type Published = Awaited<ReturnType<typeof writeFiles>>;

/** Plans a closure with the real planner, and writes its files. */
export async function publish(
  inputs: InputSettings,
  closure: string,
  from: string,
  until: string,
  planning: object,
  patchGtfs = true,
) {
  const network = await loadNetwork('test', inputs);
  const { timetable } = network;
  const window = { from: parseTime(from, timetable.timeZone)!, until: parseTime(until, timetable.timeZone)! };
  const outages = [outageFromClosure(timetable, parseClosure(timetable, closure), { start: window.from, end: window.until })];
  const planner = new Planner(network, planningSchema.parse({ threads: 1, search: { effort: 0.01 }, ...planning }));
  const { plan } = await planner.plan({ outages, window, now: window.from - HOUR }).finally(() => planner.close());
  return writeFiles({ timetable, outages, plan, window, gtfs: inputs.gtfs, patchGtfs });
}
