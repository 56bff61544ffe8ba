import { moved, type Point } from '#geo';
import type { Random } from './random.js';

/** Blocks east and north of the centre. Main streets cross at whole numbers. */
export interface Spot {
  readonly x: number;
  readonly y: number;
}

export const BLOCK_METRES = 500;
export const BLOCKS_BETWEEN_STATIONS = 3;

/** On the Dogger Bank, so that no base map shows a real town underneath. */
const ORIGIN: Point = { lat: 54.7, lon: 2.4 };
const STANDARD = { width: 28, height: 20 };
const SMALLEST = { width: 12, height: 8 };

export const blocksBetween = (a: Spot, b: Spot): number => Math.hypot(a.x - b.x, a.y - b.y);

export function range(first: number, last: number, step = 1): number[] {
  return Array.from({ length: Math.max(0, Math.floor((last - first) / step) + 1) }, (_, i) => first + i * step);
}

/** The ground that the town stands on. It is cut into bands from west to east, each with a rail line along its middle. */
export class Land {
  readonly halfWidth: number;
  readonly south: number;
  readonly north: number;
  readonly bandHeight: number;
  /** The middle row of each band, the one through the centre first. */
  readonly railRows: readonly number[];
  private readonly phases: readonly number[];

  constructor(scale: number, random: Random) {
    const bands = Math.max(1, Math.round(Math.sqrt(scale)));
    this.bandHeight = Math.max(SMALLEST.height, 2 * Math.round((STANDARD.height / 2) * Math.min(1, Math.sqrt(scale))));
    const width = (STANDARD.width * STANDARD.height * scale) / (bands * this.bandHeight);
    this.halfWidth = Math.round(Math.max(SMALLEST.width, width) / 2);
    this.railRows = range(0, bands - 1).map((band) => this.bandHeight * (band % 2 ? (band + 1) / 2 : -band / 2));
    this.south = Math.min(...this.railRows) - this.bandHeight / 2;
    this.north = Math.max(...this.railRows) + this.bandHeight / 2;
    this.phases = range(0, 4).map(() => random.between(0, 2 * Math.PI));
  }

  /** Bends the grid, so that no street is quite straight and no two blocks are alike. */
  pointAt({ x, y }: Spot): Point {
    const wave = (along: number, phase: number): number => Math.sin(along + this.phases[phase]) - Math.sin(this.phases[phase]);
    const east = x + 0.5 * wave(y / 4 + x / 11, 0) + 0.12 * wave(x / 1.3 + y / 2.1, 1);
    const north = y + 0.6 * wave(x / 5 - y / 13, 2) + 0.12 * wave(y / 1.2 - x / 2.3, 3);
    return moved(ORIGIN, east * BLOCK_METRES, north * BLOCK_METRES);
  }

  contains({ x, y }: Spot): boolean {
    const across = x / this.halfWidth;
    const up = (2 * y - this.north - this.south) / (this.north - this.south);
    const edge = 1.05 + 0.2 * Math.sin(5 * Math.atan2(up, across) + this.phases[4]);
    return Math.abs(across) ** 3 + Math.abs(up) ** 3 <= edge;
  }

  /** The river flows from north to south, and passes under each rail line midway between two stations. */
  riverAt(y: number): number {
    const turn = (2 * Math.PI * y) / this.bandHeight;
    return 2 + 1.3 * Math.sin(turn) + 0.4 * Math.sin(3 * turn);
  }

  /** Whether a straight street between the spots would cross the river or stand in it. */
  isWet(...spots: Spot[]): boolean {
    const offsets = spots.map(({ x, y }) => x - this.riverAt(y));
    return Math.min(...offsets) < 0.2 && Math.max(...offsets) > -0.2;
  }

  hasBridge(row: number): boolean {
    return this.railRows.some((railRow) => row === railRow || Math.abs(row - railRow) === Math.round(0.3 * this.bandHeight));
  }
}
