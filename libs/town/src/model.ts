import type { Point } from '#geo';
import type { Place } from '#places';
import type { ServiceDate } from '#time';
import type { OsmData } from './osm-pbf.js';

export interface TownOptions {
  readonly seed?: number;
  /** The area, and with it the number of stops and tiles, against a town of 14 by 10 km. */
  readonly scale?: number;
  /** The calendar runs from a month before this date to a year after it. With no date it covers 2024 to 2043. */
  readonly date?: ServiceDate;
  readonly timeZone?: string;
}

export interface TownStop extends Point {
  readonly id: string;
  readonly name: string;
  /** The parent station of a platform. */
  readonly station?: TownStop;
}

/** One direction of a line. */
export interface Course {
  readonly shape: readonly Point[];
  /** `vertex` is the point of the shape at which the vehicle stops. */
  readonly calls: readonly { readonly stop: TownStop; readonly vertex: number }[];
}

export interface TownLine {
  readonly id: string;
  readonly mode: 'rail' | 'tram' | 'bus';
  readonly colour: string;
  /** Minutes between departures at rush hour. */
  readonly peakHeadway: number;
  readonly courses: readonly [out: Course, back: Course];
}

export interface Town {
  readonly name: string;
  /** The crossroads beside the central station. */
  readonly centre: Point;
  /** Takes in the whole town. */
  readonly radiusKm: number;
  readonly timeZone: string;
  readonly firstDate: ServiceDate;
  readonly lastDate: ServiceDate;
  readonly lines: readonly TownLine[];
  /** The rail line through the centre. */
  readonly railRouteId: string;
  /** The stations of that line, from west to east. */
  readonly stations: readonly TownStop[];
  /** Opportunities are jobs. */
  readonly places: readonly Place[];
  readonly map: OsmData;
}
