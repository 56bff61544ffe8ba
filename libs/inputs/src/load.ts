import { countsOfStations } from '#demand';
import { describeRows, InputError, sourceLabel } from '#files';
import type { Point } from '#geo';
import type { NamedPlaces } from '#places';
import { servedStops, type Timetable } from '#schedule';
import type { InputSettings } from '#settings';
import { roadsFrom, straightRoads } from '#streets';
import { Downloads } from './downloads.js';
import { busStops, reachesRegion } from './map-coverage.js';
import type { InputReport, Network } from './model.js';
import { PlaceFiles, prepareOsm } from './place-files.js';
import { digestOf, Preparer, type LoadOptions } from './preparer.js';
import { prepareTimetable } from './timetable.js';

/** An extract with fewer amenities than this for each stop was cut down to its roads, and the few left are an accident. */
const LEAST_AMENITIES_PER_STOP = 0.1;

/** A setting that would have no effect is a slip, and ignoring it would give a plan for something else. */
function refuseIdleSettings({
  osm,
  amenities,
  opportunities,
  opportunitiesColumns,
  residents,
  residentsColumn,
}: InputSettings): void {
  if (amenities?.length && !osm) throw new InputError('Kinds of amenity are named, but no OpenStreetMap file is given (--osm).');
  if (opportunitiesColumns.length > 0 && !opportunities) {
    throw new InputError('A column of opportunities is named, but no file of them is given (--opportunities).');
  }
  if (residentsColumn && !residents && !opportunities) {
    throw new InputError('A column of residents is named, but no file of them is given (--residents).');
  }
}

/** What stands for opportunities where no file gives them. */
function standIns(
  timetable: Timetable,
  inputs: InputSettings,
  mapped: readonly Point[] = [],
): NamedPlaces & { assumption?: string } {
  const oneEach = (points: readonly Point[]): NamedPlaces['places'] =>
    points.map(({ lat, lon }) => ({ lat, lon, opportunities: 1, residents: 0 }));
  const stops = servedStops(timetable);
  const kinds = inputs.amenities?.join(', ');
  const amenities = reachesRegion(mapped, stops) ? mapped : [];
  if (kinds && amenities.length === 0) {
    throw new InputError(
      `${sourceLabel(inputs.osm ?? '')} has no amenity of the kinds named (${kinds}) near the stops. Use values of the amenity tag, such as school.`,
    );
  }
  if (kinds || amenities.length >= stops.length * LEAST_AMENITIES_PER_STOP)
    return { name: 'amenities', places: oneEach(amenities) };
  const cause = inputs.osm
    ? `The OpenStreetMap file has too few amenities near the stops (${amenities.length})`
    : 'No opportunities were given';
  return { name: 'stops', places: oneEach(stops), assumption: `${cause}, so each stop counts as one opportunity.` };
}

/** One sentence on the rows of an input that were left out, if any were. */
export function skipNotice({ name, skipped }: InputReport): string | undefined {
  const count = skipped.reduce((sum, rows) => sum + rows.count, 0);
  if (count === 0) return undefined;
  const commonest = describeRows(skipped.reduce((most, rows) => (rows.count > most.count ? rows : most)));
  if (skipped.length === 1) return `Skipped in ${commonest}.`;
  return `${count.toLocaleString('en')} rows of ${name} were skipped, among them ${commonest}. "stopgap check" lists the rest.`;
}

/** Reads everything that planning needs. Opportunities come from their own file, or else from OpenStreetMap, or else are the stops. */
export async function loadNetwork(id: string, inputs: InputSettings, options: LoadOptions = {}): Promise<Network> {
  refuseIdleSettings(inputs);
  return Downloads.during(options, (downloads) => readNetwork(id, inputs, new Preparer(options), downloads));
}

async function readNetwork(id: string, inputs: InputSettings, preparer: Preparer, downloads: Downloads): Promise<Network> {
  const { timetable, reports } = await prepareTimetable(inputs, preparer, downloads);
  const files = new PlaceFiles(timetable, preparer, downloads.read, inputs.encoding);
  const listed = inputs.opportunities ? await files.opportunities(inputs.opportunities, inputs) : undefined;
  const residents = inputs.residents ? await files.residents(inputs.residents, inputs.residentsColumn) : undefined;
  const riders = inputs.riders ? await files.riders(inputs.riders) : undefined;
  const demand = inputs.demand ? await files.demand(inputs.demand) : undefined;
  const osm = inputs.osm ? await prepareOsm(inputs.osm, inputs, preparer, downloads.read) : undefined;
  reports.push(...[listed, residents, riders, demand, osm].flatMap((input) => input?.report ?? []));

  const opportunities: ReturnType<typeof standIns> = listed?.value ?? standIns(timetable, inputs, osm?.value.amenities);
  const places = opportunities.places.concat(residents?.value.places ?? []);
  const mapped = osm?.value.graph && roadsFrom(osm.value.graph, inputs.detourFactor);
  const stops = mapped ? busStops(timetable) : [];
  const isElsewhere = stops.length > 0 && !stops.some((stop) => mapped?.covers(stop));
  const roads = isElsewhere ? undefined : mapped;
  const noMap = isElsewhere
    ? `${osm?.report.name} covers none of the ${stops.length.toLocaleString('en')} bus stops`
    : 'There is no road map';
  const assumptions = [
    opportunities.assumption,
    listed && inputs.amenities?.length
      ? `${listed.report.name} gives the opportunities, so no amenities are counted.`
      : undefined,
    roads ? undefined : `${noMap}, so a road is taken to be ${inputs.detourFactor} times the straight line.`,
    ...reports.flatMap((report) => [...report.assumptions, skipNotice(report)]),
  ];
  return {
    id,
    fingerprint: await digestOf([preparer.digests, inputs.detourFactor]),
    timetable,
    places,
    opportunityName: opportunities.name,
    hasResidents: places.some((place) => place.residents > 0),
    roads: roads ?? straightRoads(inputs.detourFactor),
    hasRoadMap: roads !== undefined,
    riders: riders?.value ?? (demand && countsOfStations(demand.report.name, demand.value, timetable)),
    demand: demand?.value,
    assumptions: assumptions.filter((sentence) => sentence !== undefined),
    reports,
  };
}
