import { basename } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { isZip, readRiders, type Riders } from '#demand';
import { InputError, ReadLog, recoded, sourceLabel, type ReadSource } from '#files';
import { MOST_PLACES_BYTES, readDemand, readPlaces, type NamedPlaces, type Place, type PlaceKind } from '#places';
import type { StopIndex, Timetable } from '#schedule';
import type { InputSettings } from '#settings';
import { MOST_OSM_BYTES, readOsm, type OsmMap } from '#streets';
import type { InputReport } from './model.js';
import type { Preparer } from './preparer.js';

export interface Prepared<T> {
  readonly value: T;
  readonly report: InputReport;
}

interface Reader<T> {
  readonly kind: InputReport['kind'];
  readonly maxBytes: number;
  readonly settings: unknown;
  /** For a text file: its code page, unless it is Unicode. */
  readonly encoding?: string;
  read(label: string, bytes: Buffer, log: ReadLog): Promise<{ value: T; counts: InputReport['counts'] }>;
}

/** Places by turns as latitude, longitude, opportunities and residents: a list of objects is slow to read back. */
interface PackedPlaces {
  readonly name: string;
  readonly numbers: Float64Array;
}

const NUMBERS_PER_PLACE = 4;
/** A column of the opportunities file that has one of these names also gives the residents. */
const RESIDENT_COLUMNS = ['residents', 'population'];

async function prepareFile<T>(
  source: string,
  preparer: Preparer,
  readSource: ReadSource,
  reader: Reader<T>,
): Promise<Prepared<T>> {
  const { kind, maxBytes, settings, encoding } = reader;
  const label = sourceLabel(source);
  const name = basename(label);
  const bytes = await readSource(source, { maxBytes });
  const read = async (): Promise<Prepared<T>> => {
    const log = new ReadLog();
    const { value, counts } = await reader.read(
      label,
      encoding && !isZip(bytes) ? await buffer(recoded(bytes, encoding)) : bytes,
      log,
    );
    return { value, report: { kind, name, counts, ...log.report([[label, name]]) } };
  };
  return preparer.prepare({ label, settings: [kind, name, encoding, settings], content: () => [bytes], read });
}

export function prepareOsm(
  source: string,
  { amenities, busSize }: InputSettings,
  preparer: Preparer,
  readSource: ReadSource,
): Promise<Prepared<OsmMap>> {
  return prepareFile(source, preparer, readSource, {
    kind: 'osm',
    maxBytes: MOST_OSM_BYTES,
    settings: busSize ? [amenities, busSize] : amenities,
    async read(label, bytes, log) {
      const value = await readOsm(label, bytes, { amenities, busSize, log });
      return { value, counts: { amenities: value.amenities.length } };
    },
  });
}

/** Reads the files whose meaning depends on the timetable, which must be all that the preparer has read so far. */
export class PlaceFiles {
  private readonly feedDigests: string[];

  constructor(
    private readonly timetable: Timetable,
    private readonly preparer: Preparer,
    private readonly readSource: ReadSource,
    private readonly encoding?: string,
  ) {
    this.feedDigests = [...preparer.digests];
  }

  /** With no file of residents, the file of opportunities may hold them. */
  opportunities(source: string, inputs: InputSettings): Promise<Prepared<NamedPlaces>> {
    const { opportunitiesColumns: columns, residents, residentsColumn } = inputs;
    return this.places(source, 'opportunities', [columns, residents ? null : [residentsColumn]], async (label, bytes, log) => {
      const { places, name } = await readPlaces(label, bytes, {
        kind: 'opportunities',
        columns,
        stops: this.timetable.stops,
        log,
      });
      return { name, places: places.concat(residents ? [] : await this.residentsBeside(label, bytes, residentsColumn)) };
    });
  }

  residents(source: string, column: string | undefined): Promise<Prepared<NamedPlaces>> {
    return this.places(source, 'residents', column, (label, bytes, log) => this.readResidents(label, bytes, column, log));
  }

  riders(source: string): Promise<Prepared<Riders>> {
    return prepareFile(source, this.preparer, this.readSource, {
      kind: 'riders',
      maxBytes: MOST_PLACES_BYTES,
      encoding: this.encoding,
      settings: this.feedDigests,
      read: async (label, bytes, log) => {
        const value = await readRiders(label, bytes, this.timetable, log);
        const counts: InputReport['counts'] =
          value.kind === 'journeys'
            ? { journeys: value.riders.length, riders: sum([...value.riders]) }
            : { counts: value.counts.length };
        return { value, counts };
      },
    });
  }

  demand(source: string): Promise<Prepared<Map<StopIndex, number>>> {
    return prepareFile(source, this.preparer, this.readSource, {
      kind: 'demand',
      maxBytes: MOST_PLACES_BYTES,
      encoding: this.encoding,
      settings: this.feedDigests,
      read: async (label, bytes, log) => {
        const value = await readDemand(label, bytes, this.timetable, log);
        return { value, counts: { stations: value.size, 'riders an hour': sum([...value.values()]) } };
      },
    });
  }

  private readResidents(label: string, bytes: Buffer, column: string | undefined, log?: ReadLog): Promise<NamedPlaces> {
    return readPlaces(label, bytes, { kind: 'residents', columns: column ? [column] : [], stops: this.timetable.stops, log });
  }

  private async residentsBeside(label: string, bytes: Buffer, named: string | undefined): Promise<Place[]> {
    for (const column of named ? [named] : RESIDENT_COLUMNS) {
      try {
        return (await this.readResidents(label, bytes, column)).places;
      } catch (error) {
        if (named || !(error instanceof InputError)) throw error;
      }
    }
    return [];
  }

  private async places(
    source: string,
    kind: PlaceKind,
    settings: unknown,
    readNamed: (label: string, bytes: Buffer, log: ReadLog) => Promise<NamedPlaces>,
  ): Promise<Prepared<NamedPlaces>> {
    const { value, report } = await prepareFile(source, this.preparer, this.readSource, {
      kind,
      maxBytes: MOST_PLACES_BYTES,
      encoding: this.encoding,
      settings: [this.feedDigests, settings],
      async read(label, bytes, log) {
        const { name, places } = await readNamed(label, bytes, log);
        const kept = places.filter((place) => place.opportunities + place.residents > 0);
        const total = (field: PlaceKind): number => sum(kept.map((place) => place[field]));
        const counts = {
          places: kept.filter((place) => place[kind] > 0).length,
          residents: total('residents'),
          [name]: total(kind),
        };
        return { value: pack(name, kept), counts };
      },
    });
    return { value: unpack(value), report };
  }
}

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

function pack(name: string, places: readonly Place[]): PackedPlaces {
  const numbers = new Float64Array(places.length * NUMBERS_PER_PLACE);
  places.forEach(({ lat, lon, opportunities, residents }, i) =>
    numbers.set([lat, lon, opportunities, residents], i * NUMBERS_PER_PLACE),
  );
  return { name, numbers };
}

function unpack({ name, numbers }: PackedPlaces): NamedPlaces {
  const places: Place[] = [];
  for (let at = 0; at < numbers.length; at += NUMBERS_PER_PLACE) {
    places.push({ lat: numbers[at], lon: numbers[at + 1], opportunities: numbers[at + 2], residents: numbers[at + 3] });
  }
  return { name, places };
}
