import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { toCsv } from '#files';
import { loadNetwork, type Network } from '#inputs';
import { inputsSchema, type InputSettings } from '#settings';
import { layOut } from './timetable-layout.js';
import { parseLines } from './timetable-text.js';
import { FEED, writeFeeds, type FeedOptions, type Places } from './timetable.js';

export interface TownOptions extends FeedOptions {
  /** By stop, or by any other name in `places`. With no jobs, each stop counts as one opportunity. */
  readonly jobs?: Record<string, number>;
  readonly residents?: Record<string, number>;
  /** Riders an hour, by stop. */
  readonly demand?: Record<string, number>;
  /** Riders by two stops, as `D A`. They leave from 07:00 to 12:00, or in a period that follows the stops. */
  readonly riders?: Record<string, number>;
}

/** Writes the files of a test timetable, and gives the settings that name them. */
export function writeInputs(text: string, places: Places = {}, options: TownOptions = {}): InputSettings {
  const gtfs = writeFeeds(text, places, options);
  const points = layOut(parseLines(text, FEED), places);
  const write = (name: string, rows: (string | number)[][]) => {
    const path = join(gtfs[0], '..', `${name}.csv`);
    writeFileSync(path, toCsv(rows, { verbatim: true }));
    return path;
  };
  const writePlaces = (column: string, counts?: Record<string, number>) =>
    counts &&
    write(column, [
      ['lat', 'lon', column],
      ...Object.entries(counts).map(([name, count]) => [
        points.get(name)!.lat.toFixed(8),
        points.get(name)!.lon.toFixed(8),
        count,
      ]),
    ]);
  return inputsSchema.parse({
    gtfs,
    opportunities: writePlaces('jobs', options.jobs),
    opportunitiesColumns: options.jobs && ['jobs'],
    residents: writePlaces('residents', options.residents),
    riders:
      options.riders &&
      write('riders', [
        ['from_stop_id', 'to_stop_id', 'start_time', 'end_time', 'riders'],
        ...Object.entries(options.riders).map(([ends, riders]) => [...`${ends} 07:00 12:00`.split(' ').slice(0, 4), riders]),
      ]),
    demand: options.demand && write('demand', [['stop_id', 'riders_per_hour'], ...Object.entries(options.demand)]),
  });
}

/** A test timetable as a whole network, with straight roads. */
export function townNetwork(text: string, places: Places = {}, options: TownOptions = {}): Promise<Network> {
  return loadNetwork(FEED, writeInputs(text, places, options));
}
