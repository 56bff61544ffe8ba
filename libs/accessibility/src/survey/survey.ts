import { metresBetween } from '#geo';
import { endOf, type Run } from '#schedule';
import type { TimeWindow } from '#time';
import type { Area } from '../area.js';
import { PatternCalls, putChanges } from '../changes.js';
import { Arena } from '../heap.js';
import { LANES, NEVER, ROW_BYTES, type SurveyFields } from '../records.js';
import { putEvents } from '../timetable-events.js';
import { Points } from '../walks.js';
import type { Arrivals, Departures, Endpoint, Questions, Trace } from './model.js';
import { WalkLists, type NearbyStops } from './walk-lists.js';

/** As in kernel/survey: the regrets of one trace, the words of a trace, and the tasks that answer for one block. */
const LEGS = 4;
const TRACE_WORDS = 5;
const TASKS_IN_A_BLOCK = 4;
const NO_QUESTIONS = { departureCount: 0, departures: 0, arrivalBytes: 0, traceStarts: 0, traces: 0, regrets: 0 };

/** Earliest arrivals on one timetable, from many places and times to a few hundred targets. It holds memory until released. */
export class Survey {
  private readonly arena: Arena;
  private readonly walks: WalkLists;
  /** The caller's position of each run that the kernel knows. */
  private readonly positions: number[];
  /** The timetable, and the profiles of the last targets. */
  private job: SurveyFields;
  private targets?: readonly Endpoint[];
  private readonly profiles: Arena;

  /** Riders leave their last vehicle by the end of the window. */
  constructor(
    private readonly area: Area,
    nearby: NearbyStops,
    runs: readonly Run[],
    readonly window: TimeWindow,
    isPriced: (run: Run) => boolean,
  ) {
    if (window.until - window.from >= NEVER) throw new RangeError('A survey covers 18 hours at the most.');
    this.positions = [...runs.keys()].filter((i) => runs[i].start <= window.until && endOf(runs[i]) >= window.from);
    const during = this.positions.map((i) => runs[i]);
    const arena = (this.arena = new Arena(area.heap));
    const calls = new PatternCalls(area, during);
    const changes = putChanges(area, arena, calls);
    this.profiles = new Arena(area.heap);
    this.walks = new WalkLists(arena, nearby, calls);
    let callCount = 0;
    const callOffsets = during.map(({ pattern }) => {
      callCount += pattern.stops.length;
      return callCount - pattern.stops.length - changes.firstCalls.get(pattern)!;
    });
    this.job = {
      ...putEvents(area, arena, during, changes, window),
      ...{ ...NO_QUESTIONS, eventOfTurn: 0, alightings: 0, targetCount: 0, targetWalks: 0, profiles: 0, blocksInAScan: 0 },
      callOffsets: arena.putWords(callOffsets),
      callCount,
      isPriced: arena.putWords(during.map((run) => Number(isPriced(run)))),
    };
  }

  /** Most of the work is kept until other targets are asked about, so pass the same list, unchanged, each time. */
  ask({ targets, departures = [], wholeWalkMetres = Infinity, traces = [], onRegret }: Questions): Arrivals {
    const { area } = this;
    const blocks = Math.ceil(targets.length / LANES);
    const stride = blocks * LANES;
    const size = departures.reduce((rows, { times }) => rows + times.length, 0) * stride;
    if (blocks === 0) return { seconds: new Uint16Array(0), stride };
    if (targets !== this.targets) this.scan(targets, blocks);
    if (traces.length > 0 && !this.job.alightings) this.link();
    return area.withArena((arena) => {
      const traced = this.putTraces(arena, traces, targets);
      const regretWords = traces.length * LEGS * 2;
      const arrivals = arena.allocate(size * 2);
      const job = {
        ...this.job,
        departureCount: departures.length,
        departures: this.putDepartures(arena, departures, targets, { arrivals, stride, wholeWalkMetres }),
        arrivalBytes: stride * 2,
        traceStarts: traced.starts,
        traces: traced.address,
        regrets: arena.allocate(regretWords * 4),
      };
      const regrets = area.heap.words.subarray(job.regrets / 4, job.regrets / 4 + regretWords).fill(0);
      area.run('answer', job, blocks * TASKS_IN_A_BLOCK, 0);
      for (let at = 0; at < regretWords; at += 2) {
        if (regrets[at + 1]) onRegret?.(traced.order[Math.floor(at / (2 * LEGS))], this.positions[regrets[at]], regrets[at + 1]);
      }
      return { seconds: area.heap.halves.slice(arrivals / 2, arrivals / 2 + size), stride };
    });
  }

  release(): void {
    this.profiles.release();
    this.arena.release();
  }

  private scan(targets: readonly Endpoint[], blocks: number): void {
    const { area, profiles } = this;
    const { boardingCount, callCount, runCount } = this.job;
    const sizes = [boardingCount * ROW_BYTES, boardingCount * 4, callCount * 4, area.stops.count * ROW_BYTES];
    const blocksInAScan = Math.ceil(blocks / area.threadCount);
    profiles.release();
    this.targets = targets;
    this.job = {
      ...this.job,
      blocksInAScan,
      targetCount: targets.length,
      targetWalks: profiles.putWords(targets.flatMap((target) => this.walks.to(target))),
      profiles: profiles.putWords(Array.from({ length: blocks }, () => sizes.map((bytes) => profiles.allocate(bytes))).flat()),
    };
    area.run('scan', this.job, Math.ceil(blocks / blocksInAScan), runCount * blocksInAScan * ROW_BYTES);
  }

  private link(): void {
    const [eventOfTurn, alightings] = [this.job.boardingCount, this.job.callCount].map((words) => this.arena.allocate(words * 4));
    this.job = { ...this.job, eventOfTurn, alightings };
    this.area.run('link', this.job, 1, 0);
  }

  private putDepartures(
    arena: Arena,
    departures: readonly Departures[],
    targets: readonly Endpoint[],
    { arrivals, stride, wholeWalkMetres }: { arrivals: number; stride: number; wholeWalkMetres: number },
  ): number {
    const { metresPerSecond } = this.area.geography.walking;
    const [origins, ends] = [new Points(departures.map(({ from }) => from)), new Points(targets)];
    const wholeWalks = arena.allocate(departures.length * stride * 2);
    const table = arena.heap.halves.subarray(wholeWalks / 2, wholeWalks / 2 + departures.length * stride).fill(NEVER);
    for (let origin = 0; origin < origins.count; origin++) {
      for (let target = 0; target < ends.count; target++) {
        const metres = origins.metres(origin, ends, target);
        if (metres <= wholeWalkMetres) table[origin * stride + target] = Math.min(NEVER, Math.round(metres / metresPerSecond));
      }
    }
    const times = arena.putWords(departures.flatMap((some) => some.times.map((time) => this.offsetOf(time))));
    let row = 0;
    return arena.putWords(
      departures.flatMap(({ from, times: { length } }, i) => {
        const record = [
          ...this.walks.from(from),
          length,
          times + row * 4,
          wholeWalks + i * stride * 2,
          arrivals + row * stride * 2,
        ];
        row += length;
        return record;
      }),
    );
  }

  /** The kernel takes traces block by block. `order` gives the caller's position of each. */
  private putTraces(
    arena: Arena,
    traces: readonly Trace[],
    targets: readonly Endpoint[],
  ): { address: number; starts: number; order: Uint32Array } {
    const { metresPerSecond } = this.area.geography.walking;
    const starts = new Uint32Array(Math.ceil(targets.length / LANES) + 1);
    for (const { target } of traces) starts[Math.floor(target / LANES) + 1]++;
    for (let block = 1; block < starts.length; block++) starts[block] += starts[block - 1];
    const [next, order, words] = [starts.slice(), new Uint32Array(traces.length), new Uint32Array(traces.length * TRACE_WORDS)];
    traces.forEach(({ from, time, target }, i) => {
      const place = next[Math.floor(target / LANES)]++;
      const [walks, at] = [this.walks.from(from), place * TRACE_WORDS];
      order[place] = i;
      words[at] = walks[0];
      words[at + 1] = walks[1];
      words[at + 2] = this.offsetOf(time);
      words[at + 3] = target % LANES;
      words[at + 4] = words[at + 2] + metresBetween(from, targets[target]) / metresPerSecond;
    });
    return { address: arena.putWords(words), starts: arena.putWords(starts), order };
  }

  private offsetOf(time: number): number {
    return Math.max(0, Math.min(NEVER, Math.round(time - this.window.from)));
  }
}
