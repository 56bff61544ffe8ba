import type { ReadLog } from '#files';
import type { Point } from '#geo';

/** Somewhere worth reaching, or somewhere people live. */
export interface Place extends Point {
  readonly opportunities: number;
  readonly residents: number;
}

export interface StudyArea {
  readonly centre: Point;
  readonly radiusMetres: number;
  readonly tileMetres: number;
}

/** A square of the study area, given by its centre, with the sum of the places in it. */
export type Tile = Place;

export type PlaceKind = 'opportunities' | 'residents';

export interface PlaceOptions {
  /** The field of each place that the file fills; the other is 0. */
  readonly kind: PlaceKind;
  /** The columns or properties to add up. */
  readonly columns?: readonly string[];
  /** The network's stops, which show whether the file is for this region and has its axes the right way round. */
  readonly stops?: readonly Point[];
  readonly log?: ReadLog;
}

export interface FilePlaces {
  readonly places: Place[];
  /** The columns that were added up, as the file spells them. */
  readonly columns: readonly string[];
}
