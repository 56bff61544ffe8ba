import type { AddedCalls, Endpoint, ReachGains, SampledJourneys, Survey, Trace } from '#accessibility';
import { entryOf } from '#collections';
import { MINUTE } from '#time';
import { SURVEY } from '../parameters.js';
import type { Problem } from '../problem.js';
import { drawCounts, golden } from '../random.js';
import { metresOf, type ReachLoss } from './reach-loss.js';
import { timeAt, type Scale } from './scale.js';

/** Journeys from every cell, with destinations drawn by their part in its accessibility. */
function tracesOf(loss: ReachLoss, each: number): { traces: Trace[]; cells: number[] } {
  const [traces, cells]: [Trace[], number[]] = [[], []];
  const count = loss.targets.length;
  const upTo = new Float64Array(count);
  // Hour by hour, neighbouring tiles follow each other, and find their boardings in the processor's cache.
  const byHour = loss.times.flatMap((_, hour) => loss.origins.map((_origin, tile) => tile * loss.hourCount + hour));
  for (const cell of byHour) {
    const level = loss.cellLevels[cell];
    if (level === 0) continue;
    const tile = Math.floor(cell / loss.hourCount);
    for (let target = 0, sum = 0; target < count; target++) {
      upTo[target] = sum += loss.weightOf(tile, target) / loss.meanSeconds[cell * count + target];
    }
    loss.times[cell % loss.hourCount].forEach((time, departure) => {
      const offset = golden(cell * 7 + departure);
      for (let i = 0, target = 0; i < each; i++) {
        while (target < count - 1 && upTo[target] < (level * (i + offset)) / each) target++;
        traces.push({ from: loss.origins[tile], time, target });
        cells.push(cell);
      }
    });
  }
  return { traces, cells };
}

/** What added trips win for the tiles, and what each scheduled trip is worth to them. It holds memory until it is released. */
export class ReachModel {
  /** By position in the problem's disrupted runs: the share of its accessibility that each cell loses if that run is missed. */
  readonly regrets = new Map<number, Map<number, number>>();
  /** The tiles whose gains are evaluated. */
  readonly sampled: readonly { readonly tile: number; readonly draws: number; readonly weight: number }[];
  readonly journeys: SampledJourneys;
  private readonly gains: ReachGains;

  constructor(
    problem: Problem,
    scale: Scale,
    survey: Survey,
    readonly loss: ReachLoss,
    sites: readonly Endpoint[],
  ) {
    const { window } = scale;
    const sizes = loss.worth.map((worth, tile) => worth * (loss.normal[tile] - loss.disrupted[tile]));
    const [draws, total] = [drawCounts(sizes, scale.origins), sizes.reduce((a, b) => a + b, 0)];
    this.sampled = [...draws.entries()]
      .filter(([, count]) => count > 0)
      .map(([tile, count]) => ({ tile, draws: count, weight: (count * total) / scale.origins / sizes[tile] }));
    const tiles = this.sampled.flatMap(({ tile, draws: count }) => Array<number>(count).fill(tile));
    const each = SURVEY.journeysPerOrigin;
    const departures = tiles.map((tile, origin) => ({
      from: loss.origins[tile],
      times: Array.from({ length: each }, (_, i) =>
        timeAt(problem.scheduler.spans, (i + golden(origin * (each + 1) + i)) / each),
      ),
    }));

    const { traces, cells } = tracesOf(loss, scale.tracesPerDeparture);
    const onRegret = (trace: number, run: number, seconds: number): void => {
      const cell = cells[trace];
      const share = seconds / loss.meanSeconds[cell * loss.targets.length + traces[trace].target];
      const byCell = entryOf(this.regrets, run, () => new Map<number, number>());
      byCell.set(cell, (byCell.get(cell) ?? 0) + share / (scale.tracesPerDeparture * scale.departuresPerHour));
    };
    const minuteCount = Math.ceil((window.until - window.from) / MINUTE);
    const minutes = Array.from({ length: minuteCount }, (_, minute) => window.from + minute * MINUTE);
    const fromSites = sites.map((from) => ({ from, times: minutes }));
    const { seconds, stride } = survey.ask({
      targets: loss.targets,
      departures: [...fromSites, ...departures],
      traces,
      onRegret,
    });
    const onwardSize = sites.length * minuteCount * stride;

    const { accessMetres, changeSeconds } = problem.settings.walking;
    const atSites = survey.ask({ targets: sites, departures, wholeWalkMetres: metresOf(accessMetres) });
    for (let at = 0; at < atSites.seconds.length; at++)
      atSites.seconds[at] = Math.min(0xffff, atSites.seconds[at] + changeSeconds);
    this.journeys = {
      originCount: tiles.length,
      times: departures.flatMap(({ times }) => times.map((time) => time - window.from)),
      atTargets: { seconds: seconds.subarray(onwardSize), stride },
      atSites,
      siteCount: sites.length,
      onward: { seconds: seconds.subarray(0, onwardSize), stride },
      minuteCount,
      longestMinutes: SURVEY.longestMinutes,
      weightOf: (origin, target) => loss.weightOf(tiles[origin], target),
    };
    this.gains = problem.engine.reachGains(this.journeys);
  }

  /** The rise in accessibility of each sampled tile. `meanwhile` runs on this thread while another works it out. */
  gainsOf(calls: readonly AddedCalls[], meanwhile?: () => void): Float64Array {
    const byTile = new Float64Array(this.sampled.length);
    const byOrigin = this.gains.of(calls, meanwhile);
    for (let i = 0, origin = 0; i < byTile.length; i++) {
      const { draws } = this.sampled[i];
      for (let draw = 0; draw < draws; draw++) byTile[i] += byOrigin[origin++] / draws;
    }
    return byTile;
  }

  release(): void {
    this.gains.release();
  }
}
