import { metresBetween } from '#geo';
import { endOf, type Run } from '#schedule';
import type { TimeWindow } from '#time';
import type { Area } from '../area.js';
import { Arena } from '../heap.js';
import { LANES, NEVER, ROW_BYTES } from '../records.js';
import { putEvents, type TimetableEvents } from '../timetable-events.js';
import { Points } from '../walks.js';
import type { Arrivals, Departures, Endpoint, Questions, Trace } from './model.js';
import { WalkLists, type NearbyStops } from './walk-lists.js';

/** As in kernel/survey: the regrets of one trace, and the words of a trace and of an event. */
const LEGS = 4;
const TRACE_WORDS = 5;
const EVENT_BYTES = 12;

/** Earliest arrivals on one timetable, from many places and times to a few hundred targets. It holds memory until released. */
export class Survey {
  private readonly arena: Arena;
  private readonly events: TimetableEvents;
  private readonly walks: WalkLists;
  /** The caller's position of each run that the kernel knows. */
  private readonly positions: number[];
  private readonly isPriced: number;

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
    this.arena = new Arena(area.heap);
    this.events = putEvents(area, this.arena, during, window.from, window.until);
    this.walks = new WalkLists(area, this.arena, nearby, during);
    this.isPriced = this.arena.putWords(during.map((run) => Number(isPriced(run))));
  }

  ask({ targets, departures = [], wholeWalkMetres = Infinity, traces = [], onRegret }: Questions): Arrivals {
    const { area, events } = this;
    const blocks = Math.ceil(targets.length / LANES);
    const stride = blocks * LANES;
    const size = departures.reduce((rows, { times }) => rows + times.length, 0) * stride;
    if (blocks === 0) return { seconds: new Uint16Array(0), stride };
    return area.withArena((arena) => {
      const traced = this.putTraces(arena, traces, targets);
      const regretWords = traces.length * LEGS * 2;
      const job = {
        ...events,
        runCount: this.positions.length,
        isPriced: this.isPriced,
        targetCount: targets.length,
        targetWalks: arena.putWords(targets.flatMap((target) => this.walks.to(target))),
        departureCount: departures.length,
        departures: this.putDepartures(arena, departures, targets, stride, wholeWalkMetres),
        arrivals: arena.allocate(size * 2),
        arrivalBytes: stride * 2,
        traceStarts: traced.starts,
        traces: traced.address,
        regrets: arena.allocate(regretWords * 4),
      };
      area.heap.words.fill(0, job.regrets / 4, job.regrets / 4 + regretWords);
      const eventCount = (events.endOfEvents - events.firstEvent) / EVENT_BYTES;
      area.run('survey', job, blocks, (events.boardingCount + this.positions.length + 1) * (ROW_BYTES + 8) + eventCount * 8);

      const regrets = area.heap.words.subarray(job.regrets / 4, job.regrets / 4 + regretWords);
      for (let at = 0; at < regretWords; at += 2) {
        if (regrets[at + 1]) onRegret?.(traced.order[Math.floor(at / (2 * LEGS))], this.positions[regrets[at]], regrets[at + 1]);
      }
      return { seconds: area.heap.halves.slice(job.arrivals / 2, job.arrivals / 2 + size), stride };
    });
  }

  release(): void {
    this.arena.release();
  }

  private putDepartures(
    arena: Arena,
    departures: readonly Departures[],
    targets: readonly Endpoint[],
    stride: number,
    wholeWalkMetres: number,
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
    let times = arena.putWords(departures.flatMap((some) => some.times.map((time) => this.offsetOf(time))));
    return arena.putWords(
      departures.flatMap(({ from, times: { length } }, i) => {
        const record = [...this.walks.from(from), length, times, wholeWalks + i * stride * 2];
        times += length * 4;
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
