import type { InputSettings } from '#settings';
import { straightRoads } from '#streets';
import type { Network } from './model.js';
import { digestOf, Preparer, type LoadOptions } from './preparer.js';
import { prepareTimetable } from './timetable.js';

export async function loadNetwork(id: string, inputs: InputSettings, options: LoadOptions = {}): Promise<Network> {
  const preparer = new Preparer(options);
  const { timetable } = await prepareTimetable(inputs.gtfs, preparer);
  const served = new Set(timetable.routes.flatMap(({ index }) => timetable.patternsOf(index).flatMap(({ stops }) => stops)));
  return {
    id,
    fingerprint: await digestOf([preparer.digests, inputs.detourFactor]),
    timetable,
    places: timetable.stops
      .filter(({ index }) => served.has(index))
      .map(({ lat, lon }) => ({ lat, lon, opportunities: 1, residents: 0 })),
    opportunityName: 'stops',
    hasResidents: false,
    roads: straightRoads(inputs.detourFactor),
    hasRoadMap: false,
    assumptions: ['No opportunities were given, so each stop counts as one.'],
  };
}
