import type { Run } from '#schedule';
import { HOUR, type EpochSeconds } from '#time';
import type { Area } from './area.js';
import type { Arena } from './heap.js';
import type { TileValues } from './model.js';
import { CONNECTION_BYTES, LANES } from './records.js';

const LONGEST_JOURNEY = 3 * HOUR;
/** Departures that are scanned together lie within this time, so that all their times fit in 16 bits. */
const LONGEST_SPAN = 12 * HOUR;

/** Visits each hop that can be part of a journey from `from` to `until`, with its times counted from `from`. */
function forEachHop(
  area: Area,
  runs: readonly Run[],
  from: EpochSeconds,
  until: EpochSeconds,
  visit: (departure: number, arrival: number, boardRow: number, alightRow: number, run: number) => void,
): void {
  const nowhere = area.stops.count;
  for (let run = 0; run < runs.length; run++) {
    const { pattern, timing, start } = runs[run];
    if (start > until || start + timing.arrivals[timing.arrivals.length - 1] < from) continue;
    let [departure, boardRow] = [-1, nowhere];
    for (let call = 0; call < pattern.stops.length && start + timing.arrivals[call] <= until; call++) {
      const row = area.rowOf(pattern.stops[call]);
      if (row < 0) continue;
      const arrival = Math.max(departure, Math.round(start - from + timing.arrivals[call]));
      if (departure >= 0) visit(departure, arrival, boardRow, pattern.canAlight[call] ? row : nowhere, run);
      departure = Math.max(arrival, Math.round(start - from + timing.departures[call]));
      boardRow = pattern.canBoard[call] ? row : nowhere;
    }
  }
}

/** Writes the kernel's connections in order of departure, by a counting sort, and returns their index by second. */
function putConnections(area: Area, arena: Arena, runs: readonly Run[], from: EpochSeconds, until: EpochSeconds): number {
  const starts = new Uint32Array(until - from + 2);
  forEachHop(area, runs, from, until, (departure) => void starts[departure + 1]++);
  for (let second = 1; second < starts.length; second++) starts[second] += starts[second - 1];
  const address = arena.allocate(starts[starts.length - 1] * CONNECTION_BYTES);
  const index = arena.putWords(starts.map((start) => address + start * CONNECTION_BYTES));
  const { words } = area.heap;
  forEachHop(area, runs, from, until, (departure, arrival, boardRow, alightRow, run) => {
    const word = (address + starts[departure]++ * CONNECTION_BYTES) / 4;
    words[word] = boardRow;
    words[word + 1] = alightRow;
    words[word + 2] = run;
    words[word + 3] = departure | (arrival << 16);
  });
  return index;
}

function latestFirstInSpans(departures: readonly EpochSeconds[]): EpochSeconds[][] {
  const spans: EpochSeconds[][] = [];
  for (const departure of departures.map(Math.round).sort((a, b) => b - a)) {
    const span = spans.at(-1);
    if (span && span[0] - departure <= LONGEST_SPAN) span.push(departure);
    else spans.push([departure]);
  }
  return spans;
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
  tiles?: readonly number[],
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
    for (const span of latestFirstInSpans(departures)) {
      const from = span[span.length - 1];
      const job = {
        connectionsFrom: putConnections(area, arena, runs, from, span[0] + LONGEST_JOURNEY),
        runCount: runs.length,
        departureCount: span.length,
        departures: arena.putWords(span.map((departure) => departure - from)),
        longestJourney: LONGEST_JOURNEY,
        originCount: origins.length,
        origins: arena.putWords(origins),
        totals,
      };
      area.run('measure', job, blockCount, runs.length * 4);
    }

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
