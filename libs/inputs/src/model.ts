import type { Riders } from '#demand';
import type { ReadReport } from '#files';
import type { Place } from '#places';
import type { StopIndex, Timetable } from '#schedule';
import type { Roads } from '#streets';

/** Everything that planning reads from files. */
export interface Network {
  readonly id: string;
  /** Changes whenever the content of an input changes. */
  readonly fingerprint: string;
  readonly timetable: Timetable;
  /** Opportunities and residents. With no source of opportunities, each stop counts as one and `assumptions` says so. */
  readonly places: readonly Place[];
  /** What one opportunity is, in the plural: "jobs", "amenities", "stops". */
  readonly opportunityName: string;
  readonly hasResidents: boolean;
  readonly roads: Roads;
  readonly hasRoadMap: boolean;
  /** The user's journeys or counts: those of `inputs.riders`, or else `demand`. */
  readonly riders?: Riders;
  /** Riders an hour by station, where the user gave a table. */
  readonly demand?: ReadonlyMap<StopIndex, number>;
  /** One sentence for each thing that was assumed for want of an input or in reading one, and for each input with skipped rows. */
  readonly assumptions: readonly string[];
  /** What each input held, and what of it was not taken as written. */
  readonly reports: readonly InputReport[];
}

export interface InputReport extends ReadReport {
  readonly kind: 'gtfs' | 'osm' | 'opportunities' | 'residents' | 'riders' | 'demand';
  /** The name of the feed or of the file. */
  readonly name: string;
  /** How many there were of each thing, by its name in the plural. */
  readonly counts: Readonly<Record<string, number>>;
}
