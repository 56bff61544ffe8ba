import { moved, PointIndex, type Point } from '#geo';
import type { Place, StudyArea, Tile } from './model.js';

/**
 * Cuts the area into squares, one of them centred on `area.centre`, and adds up the places in each.
 * A tile is kept, even an empty one, if its centre is within the radius and within `reachMetres` of a stop.
 * Tiles come column by column from the west, each column from the south.
 */
export function tilesOf(area: StudyArea, places: readonly Place[], stops: readonly Point[], reachMetres: number): Tile[] {
  const { centre, radiusMetres, tileMetres } = area;
  const rings = Math.floor(radiusMetres / tileMetres);
  const sums = sumByCell(area, rings, places);
  const stopIndex = new PointIndex(stops);

  const tiles: Tile[] = [];
  for (let column = -rings; column <= rings; column++) {
    for (let row = -rings; row <= rings; row++) {
      if ((column * column + row * row) * tileMetres ** 2 > radiusMetres ** 2) continue;
      const point = moved(centre, column * tileMetres, row * tileMetres);
      if (stopIndex.within(point, reachMetres).length === 0) continue;
      tiles.push({ ...point, opportunities: 0, residents: 0, ...sums.get(cellNumber(column, row, rings)) });
    }
  }
  return tiles;
}

interface Sum {
  opportunities: number;
  residents: number;
}

const cellNumber = (column: number, row: number, rings: number): number => column * (2 * rings + 1) + row;

function sumByCell({ centre, tileMetres }: StudyArea, rings: number, places: readonly Place[]): Map<number, Sum> {
  const corner = moved(centre, tileMetres, tileMetres);
  const sums = new Map<number, Sum>();
  for (const place of places) {
    const column = Math.round((place.lon - centre.lon) / (corner.lon - centre.lon));
    const row = Math.round((place.lat - centre.lat) / (corner.lat - centre.lat));
    if (Math.abs(column) > rings || Math.abs(row) > rings) continue;
    const cell = cellNumber(column, row, rings);
    const sum = sums.get(cell) ?? { opportunities: 0, residents: 0 };
    sum.opportunities += place.opportunities;
    sum.residents += place.residents;
    sums.set(cell, sum);
  }
  return sums;
}
