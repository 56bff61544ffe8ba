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
