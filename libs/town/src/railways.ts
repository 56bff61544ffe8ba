import { moved } from '#geo';
import { BLOCKS_BETWEEN_STATIONS, range, type Land, type Spot } from './land.js';
import type { Course, TownLine, TownStop } from './model.js';
import type { Names } from './names.js';
import type { Random } from './random.js';
import { along, type Link, type StreetGrid } from './street-grid.js';

interface Halt extends Spot {
  readonly stop: TownStop;
}

export interface Station extends Halt {
  /** The street outside. */
  readonly forecourt: Link;
}

/** The stations of one band, from west to east. */
export interface Corridor {
  readonly row: number;
  readonly stations: readonly Station[];
}

const RAIL_COLOURS = ['C8102E', '0057B8', '7B2D8E', 'B35C00'];
const TRAM_COLOUR = '00796B';
const STATIONS_BETWEEN_TRAMS = 9;
const BLOCKS_BETWEEN_TRAM_STOPS = 1.5;
/** From the middle of the street to the station, in blocks. */
const SETBACK = 0.14;
const POINTS_PER_CURVE = 8;

export function layCorridors(land: Land, grid: StreetGrid, names: Names, random: Random): Corridor[] {
  const last = Math.floor((land.halfWidth - 1) / BLOCKS_BETWEEN_STATIONS);
  return land.railRows.map((row, band) => {
    const sway = (random.pick([-1, 1]) * land.bandHeight) / 10;
    const forecourts = range(-last, last).flatMap((i) => {
      const y = row + Math.round(sway * Math.sin(i / 2.5) ** 3);
      const link = grid.findLink({ x: i * BLOCKS_BETWEEN_STATIONS, y }, true);
      return link && !link.bridge ? [link] : [];
    });
    const stations = forecourts.map((forecourt, i) => {
      const spot = { x: along(forecourt, 0.4).x, y: forecourt.from.y + SETBACK };
      const name = band === 0 && forecourt.from.x === 0 ? 'Central' : names.district();
      return { ...spot, forecourt, stop: { id: `R${band + 1}-${i + 1}`, name, ...land.pointAt(spot) } };
    });
    return { row, stations };
  });
}

export function railLines(land: Land, corridors: readonly Corridor[]): TownLine[] {
  return corridors.map(({ stations }, band) => {
    const id = `R${band + 1}`;
    const colour = RAIL_COLOURS[band % RAIL_COLOURS.length];
    return { id, mode: 'rail', colour, peakHeadway: 4, courses: coursesOf(land, stations, ['E', 'W']) };
  });
}

/** Trams run from south to north, and share a station with each rail line that they cross. */
export function tramLines(land: Land, corridors: readonly Corridor[], names: Names): TownLine[] {
  const spacing = STATIONS_BETWEEN_TRAMS * BLOCKS_BETWEEN_STATIONS;
  const crossings = corridors[0].stations.filter(({ forecourt }) => forecourt.from.x % spacing === 0);
  return crossings.map(({ x }, line) => {
    const id = `T${line + 1}`;
    const interchanges = corridors.flatMap(({ stations }) => stations.filter((station) => station.x === x));
    const margin = land.bandHeight / 5;
    const ownStops = range(land.south + margin, land.north - margin, BLOCKS_BETWEEN_TRAM_STOPS)
      .map((y) => ({ x: x - 0.3 - 0.5 * Math.sin((Math.PI * y) / land.bandHeight) ** 2, y: y + SETBACK }))
      .filter((spot) => land.contains(spot) && interchanges.every(({ y }) => Math.abs(y - spot.y) > 1))
      .map((spot, i) => ({ ...spot, stop: { id: `${id}-${i + 1}`, name: names.landmark(), ...land.pointAt(spot) } }));
    const halts = [...interchanges, ...ownStops].sort((a, b) => a.y - b.y);
    return { id, mode: 'tram', colour: TRAM_COLOUR, peakHeadway: 8, courses: coursesOf(land, halts, ['N', 'S']) };
  });
}

type Heading = 'E' | 'W' | 'N' | 'S';

/** Metres east and north from a station to the platform on the right of each heading. */
const PLATFORMS: Record<Heading, [number, number]> = { E: [0, -6], W: [0, 6], N: [6, 0], S: [-6, 0] };

function coursesOf(land: Land, halts: readonly Halt[], [out, back]: [Heading, Heading]): [Course, Course] {
  return [courseOf(land, halts, out), courseOf(land, halts.toReversed(), back)];
}

function courseOf(land: Land, halts: readonly Halt[], heading: Heading): Course {
  const track = halts.flatMap((halt, i) => (i === 0 ? [halt] : curve(halts[i - 1], halt)));
  const calls = halts.map(({ stop: station }, i) => ({
    stop: { id: station.id + heading, name: station.name, station, ...moved(station, ...PLATFORMS[heading]) },
    vertex: i * POINTS_PER_CURVE,
  }));
  return { shape: track.map((spot) => land.pointAt(spot)), calls };
}

/** Leaves one station and enters the next along the grid, with the sideways shift in between. */
function curve(from: Spot, to: Spot): Spot[] {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  return range(1, POINTS_PER_CURVE).map((i) => {
    const even = i / POINTS_PER_CURVE;
    const eased = even * even * (3 - 2 * even);
    const [east, north] = Math.abs(dx) > Math.abs(dy) ? [even, eased] : [eased, even];
    return { x: from.x + dx * east, y: from.y + dy * north };
  });
}
