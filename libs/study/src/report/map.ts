import { scaleLinear } from 'd3-scale';
import { markup, type MarkupContent, type Markup } from '#files';
import { moved, type Point } from '#geo';
import { number } from '../format.js';
import type { Course } from '../model.js';
import { pathThrough, rounded } from './drawing.js';
import { figure, legend, type Caption } from './page.js';
import { extentOf, type Shades } from './shades.js';

type LineKind = Course['kind'] | 'added';

const STROKES: Record<LineKind, Markup> = {
  bus: markup`stroke="#7f9db5" stroke-width="0.7"`,
  rail: markup`stroke="#1b1f24" stroke-width="1.6"`,
  added: markup`stroke="#1b1f24" stroke-width="1.3" stroke-dasharray="3 2"`,
};
const STATION = markup`r="2.6" fill="#ffd92f" stroke="#1b1f24"`;
const LABELS = { bus: 'Bus line', rail: 'Rail line', added: 'Extension or shuttle', station: 'Closed station' };

export function mapLegend(...kinds: (keyof typeof LABELS)[]): Markup {
  const sample = (kind: keyof typeof LABELS): Markup =>
    kind === 'station' ? markup`<circle cx="18" cy="7" ${STATION}/>` : markup`<path d="M0 7H26" ${STROKES[kind]}/>`;
  return legend(
    '',
    kinds.map((kind) => [sample(kind), LABELS[kind]]),
  );
}

/** Fits the tiles of a study into a square, north up, and draws layers on it. */
export class TileMap {
  private readonly pixelsPerMetre: number;
  private readonly project: (point: Point) => [number, number];

  constructor(
    private readonly area: { readonly tiles: readonly Point[]; readonly tileMetres: number },
    private readonly size: number,
  ) {
    const [south, north] = extentOf(area.tiles.map((tile) => tile.lat));
    const [west, east] = extentOf(area.tiles.map((tile) => tile.lon));
    const centre = { lat: (south + north) / 2, lon: (west + east) / 2 };
    const metreAway = moved(centre, 1, 1);
    const [lonPerMetre, latPerMetre] = [metreAway.lon - centre.lon, metreAway.lat - centre.lat];
    const metresAcross = Math.max((east - west) / lonPerMetre, (north - south) / latPerMetre) + 2.5 * area.tileMetres;
    this.pixelsPerMetre = size / metresAcross;
    this.project = ({ lat, lon }) => [
      size / 2 + ((lon - centre.lon) / lonPerMetre) * this.pixelsPerMetre,
      size / 2 - ((lat - centre.lat) / latPerMetre) * this.pixelsPerMetre,
    ];
  }

  draw(caption: Caption, ...layers: MarkupContent[]): Markup {
    return figure(caption, 'map', [this.size, this.size], [layers, this.scaleBar()]);
  }

  /** One path for each class keeps a map of thousands of tiles small. */
  tiles(values: readonly number[], { limits, colours }: Shades): Markup[] {
    const side = rounded(this.area.tileMetres * this.pixelsPerMetre);
    const squares = colours.map((): string[] => []);
    this.area.tiles.forEach((tile, i) => {
      const [x, y] = this.project(tile);
      squares[limits.filter((limit) => values[i] >= limit).length].push(
        `M${rounded(x - side / 2)} ${rounded(y - side / 2)}h${side}v${side}h${-side}z`,
      );
    });
    return squares.map((path, i) => markup`<path d="${path}" fill="${colours[i]}" stroke="#d5d9de" stroke-width="0.3"/>`);
  }

  lines(kind: LineKind, lines: readonly (readonly Point[])[]): Markup {
    const path = lines.map((points) => pathThrough(points.map(this.project)));
    return markup`<path d="${path}" fill="none" stroke-linejoin="round" ${STROKES[kind]}/>`;
  }

  stations(stations: readonly (Point & { name?: string })[]): Markup[] {
    return stations.map((station) => {
      const [x, y] = this.project(station).map(rounded);
      return markup`<circle cx="${x}" cy="${y}" ${STATION}>${station.name && markup`<title>${station.name}</title>`}</circle>`;
    });
  }

  private scaleBar(): Markup {
    const [, metres] = scaleLinear([0, this.size / this.pixelsPerMetre], [0, 1]).ticks(7);
    const y = this.size - 8;
    return markup`<path d="M8 ${y - 4}v4h${metres * this.pixelsPerMetre}v-4" fill="none" stroke="#1b1f24"/>
<text x="12" y="${y - 5}">${metres < 1000 ? `${number(metres)} m` : `${number(metres / 1000)} km`}</text>`;
  }
}
