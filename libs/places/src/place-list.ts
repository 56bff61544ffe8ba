import { InputError, type ReadLog } from '#files';
import type { Point } from '#geo';
import type { Place, PlaceKind } from './model.js';

const MOST_PLACES = 3_000_000;
/** A place is near the network if a stop lies in its cell of this size, or in the next. */
const CELL_DEGREES = 0.25;

const PROJECTED = 'the coordinates are not in degrees';
const SWAPPED = 'latitude and longitude are swapped';
const UNUSABLE = 'no usable position';
const ADVICE: Record<string, string> = {
  [PROJECTED]: 'They look projected, in metres or feet. Export the file as WGS84 latitude and longitude (EPSG:4326).',
  [SWAPPED]: 'Exchange them. In a table X is the longitude; GeoJSON gives the longitude first.',
};

const cellOf = (lat: number, lon: number): number => Math.floor(lat / CELL_DEGREES) * 10_000 + Math.floor(lon / CELL_DEGREES);

/** Gathers the places of one file, and tells one bad row, which is skipped, from a bad file, which is refused. */
export class PlaceList {
  private readonly places: Place[] = [];
  private readonly networkCells = new Set<number>();
  private readonly faults = new Map<string, { count: number; example: string }>();
  private rowsNearNetwork = 0;

  constructor(
    private readonly file: string,
    /** What the file's entries are numbered by. */
    private readonly unit: 'line' | 'feature',
    private readonly kind: PlaceKind,
    stops: readonly Point[],
    private readonly log: ReadLog,
  ) {
    const steps = [-CELL_DEGREES, 0, CELL_DEGREES];
    for (const { lat, lon } of stops) {
      for (const north of steps) for (const east of steps) this.networkCells.add(cellOf(lat + north, lon + east));
    }
  }

  /** Whether an entry may stand at the point. If not, it is counted as skipped. */
  admits(entry: number, point: Point, written: string): boolean {
    const fault = this.faultOf(point);
    if (fault) this.skip(entry, fault, written);
    else if (this.isNearNetwork(point.lat, point.lon)) this.rowsNearNetwork++;
    return !fault;
  }

  skip(entry: number, reason: string, written = ''): void {
    const fault = this.faults.get(reason) ?? {
      count: 0,
      example: `${this.unit} ${entry}${written && `: ${JSON.stringify(written.slice(0, 60))}`}`,
    };
    fault.count++;
    this.faults.set(reason, fault);
    this.log.skip(this.file, entry, this.worded(reason), written);
  }

  repair(entry: number, reason: string): void {
    this.log.repair(this.file, entry, this.worded(reason));
  }

  add({ lat, lon }: Point, count: number): void {
    if (this.places.length === MOST_PLACES) {
      throw new InputError(
        `${this.file} gives more than the limit of ${MOST_PLACES.toLocaleString('en')} places. Cut it to the region.`,
      );
    }
    this.places.push({ lat, lon, opportunities: 0, residents: 0, [this.kind]: count });
  }

  finish(): Place[] {
    const [reason, fault] = [...this.faults].sort(([, a], [, b]) => b.count - a.count).at(0) ?? [];
    if (reason && fault && (this.places.length === 0 || (reason in ADVICE && fault.count > this.rowsNearNetwork))) {
      throw new InputError(
        `${this.file}: ${reason} (${fault.example}). ${ADVICE[reason] ?? 'It has no place that can be used.'}`,
      );
    }
    if (this.places.length === 0) throw new InputError(`${this.file} holds no places.`);
    if (this.rowsNearNetwork === 0) {
      const [{ lat, lon }] = this.places;
      throw new InputError(
        `${this.file} has no place near any stop; its first is at latitude ${lat}, longitude ${lon}. Is it for another region?`,
      );
    }
    if (this.places.every((place) => place[this.kind] === 0))
      throw new InputError(`${this.file} has no ${this.kind}: every count is 0 or blank.`);
    return this.places;
  }

  private faultOf({ lat, lon }: Point): string | undefined {
    // Geocoders write 0, 0 for an address that they could not find.
    if (Number.isNaN(lat + lon) || (lat === 0 && lon === 0)) return UNUSABLE;
    if (Math.max(Math.abs(lat), Math.abs(lon)) > 180 || Math.min(Math.abs(lat), Math.abs(lon)) > 90) return PROJECTED;
    if (Math.abs(lat) > 90 || (!this.isNearNetwork(lat, lon) && this.isNearNetwork(lon, lat))) return SWAPPED;
    return undefined;
  }

  private isNearNetwork(lat: number, lon: number): boolean {
    return this.networkCells.size === 0 || this.networkCells.has(cellOf(lat, lon));
  }

  /** The log speaks of lines. */
  private worded(reason: string): string {
    return this.unit === 'line' ? reason : `${reason}; each feature is numbered as a line`;
  }
}
