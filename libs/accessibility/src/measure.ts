import { endOf, type Run } from '#schedule';
import { HOUR, type EpochSeconds } from '#time';
import type { Area } from './area.js';
import { changesAmong, everyChange, PatternCalls, putChanges } from './changes.js';
import { LONGEST_JOURNEY, type TileValues } from './model.js';
import { LANES, ROW_BYTES } from './records.js';
import { putEvents } from './timetable-events.js';

const ORIGINS_IN_A_SCAN = 64;
/** Each change from each call takes a word of memory. With more than this, a measuring is rough. */
const MOST_CHANGES = 2 ** 26;
/** The departures that share a scan. Their times must fit in 16 bits, and each takes two rows of memory for every stop. */
const SPAN = { seconds: 12 * HOUR, departures: 32 };

export interface MeasureOptions {
  /** Other tiles get NaN. */
  readonly origins?: readonly number[];
  /** Tries only the changes that a survey does, which is several times as fast where stops are dense. */
  readonly isRough?: boolean;
}

function inSpans(departures: readonly EpochSeconds[]): EpochSeconds[][] {
  const spans: EpochSeconds[][] = [];
  for (const departure of departures.map(Math.round).sort((a, b) => a - b)) {
    const span = spans.at(-1);
    if (span && span.length < SPAN.departures && departure - span[0] <= SPAN.seconds) span.push(departure);
    else spans.push([departure]);
  }
  return spans;
}

/** Adds the door-to-door seconds of each departure to the table at `totals`. */
function addJourneys(
  area: Area,
  all: readonly Run[],
  span: readonly EpochSeconds[],
  origins: number[],
  totals: number,
  isRough: boolean,
): void {
  const window = { from: span[0], until: span[span.length - 1] + LONGEST_JOURNEY };
  const runs = all.filter((run) => run.start <= window.until && endOf(run) >= window.from);
  area.withArena((arena) => {
    const changes =
      isRough || changesAmong(area, runs) > MOST_CHANGES
        ? putChanges(area, arena, new PatternCalls(area, runs))
        : everyChange(area);
    const events = putEvents(area, arena, runs, changes, window);
    const job = {
      ...events,
      placeCount: changes.count,
      departureCount: span.length,
      departures: arena.putWords(span.map((departure) => departure - span[0])),
      longestJourney: LONGEST_JOURNEY,
      originCount: origins.length,
      origins: arena.putWords(origins),
      totals,
    };
    const rows = events.boardingCount + runs.length + changes.count + area.stops.count * (2 * span.length + 1);
    area.run('measure', job, Math.ceil(origins.length / ORIGINS_IN_A_SCAN), rows * ROW_BYTES);
  });
}

/** The area's own numbers for the tiles, in its order. */
function originsAmong(area: Area, tiles: readonly number[] | undefined): number[] {
  const stranger = tiles?.find((tile) => !(tile in area.tileOrder));
  if (stranger !== undefined) throw new RangeError(`Origin ${stranger} is not one of the ${area.tiles.count} tiles.`);
  const wanted = new Set(tiles ?? area.tileOrder);
  return area.tileOrder.flatMap((tile, origin) => (wanted.has(tile) ? [origin] : []));
}

export function measure(
  area: Area,
  runs: readonly Run[],
  departures: readonly EpochSeconds[],
  { origins: tiles, isRough = false }: MeasureOptions,
): TileValues {
  if (departures.length === 0 || !departures.every(Number.isFinite))
    throw new RangeError('Measuring needs one or more departure times.');
  const origins = originsAmong(area, tiles);
  const tileCount = area.tiles.count;
  const blockCount = Math.ceil(origins.length / LANES);
  return area.withArena((arena) => {
    const totalCount = blockCount * tileCount * LANES;
    const totals = arena.allocate(totalCount * 4);
    area.heap.words.fill(0, totals / 4, totals / 4 + totalCount);
    for (const span of inSpans(departures)) addJourneys(area, runs, span, origins, totals, isRough);

    const { words } = area.heap;
    const values = new Float64Array(tileCount).fill(NaN);
    origins.forEach((origin, position) => {
      const first = totals / 4 + Math.floor(position / LANES) * tileCount * LANES + (position % LANES);
      let sum = 0;
      for (let tile = 0; tile < tileCount; tile++) {
        if (tile !== origin) sum += area.weights[tile] / Math.max(1, words[first + tile * LANES]);
      }
      values[area.tileOrder[origin]] = sum * departures.length;
    });
    return values;
  });
}
