import type { Run, StopIndex } from '#schedule';
import type { Seconds } from '#time';
import { durationOf, firstStop, lastStop } from './course.js';
import { SAME_PLACE_METRES, type Driving } from './driving.js';

const DETOUR = 1.3;

interface Shortcut {
  readonly from: StopIndex;
  readonly to: StopIndex;
  readonly seconds: Seconds;
}

/**
 * How long an empty bus takes from the end of one trip to the start of another: the straight line with a detour, or the way of
 * a scheduled trip where that is quicker. Cancelling a trip can therefore never call for more buses.
 */
export class EmptyRunning {
  /** The least rest after a trip that does not end at its scheduled stop. */
  readonly layover: Seconds;
  private readonly shortcuts: Shortcut[];
  /** From each stop asked about, the time to the end of each shortcut. */
  private readonly reached = new Map<StopIndex, Seconds[]>();
  private readonly known = new Map<number, Seconds>();

  constructor(
    private readonly driving: Driving,
    scheduled: readonly Run[],
  ) {
    this.layover = driving.rules.layover;
    const quickest = new Map<string, Shortcut>();
    for (const run of scheduled) {
      const [from, to, seconds] = [firstStop(run), lastStop(run), durationOf(run)];
      if (seconds < (quickest.get(`${from} ${to}`)?.seconds ?? Infinity)) quickest.set(`${from} ${to}`, { from, to, seconds });
    }
    this.shortcuts = [...quickest.values()];
  }

  seconds(from: StopIndex, to: StopIndex): Seconds {
    const key = from * this.driving.timetable.stops.length + to;
    let seconds = this.known.get(key);
    if (seconds === undefined) {
      const reached = this.reachedFrom(from);
      seconds = this.shortcuts.reduce(
        (least, via, i) => Math.min(least, reached[i] + this.direct(via.to, to)),
        this.direct(from, to),
      );
      this.known.set(key, seconds);
    }
    return seconds;
  }

  private direct(from: StopIndex, to: StopIndex): Seconds {
    const metres = this.driving.straightMetres(from, to);
    return metres <= SAME_PLACE_METRES ? 0 : Math.round((metres * DETOUR) / this.driving.rules.metresPerSecond);
  }

  /** Dijkstra's algorithm over the shortcuts. */
  private reachedFrom(origin: StopIndex): Seconds[] {
    let times = this.reached.get(origin);
    if (times) return times;
    times = this.shortcuts.map(({ from, seconds }) => this.direct(origin, from) + seconds);
    const open = new Set(this.shortcuts.keys());
    while (open.size > 0) {
      const nearest = [...open].reduce((a, b) => (times[b] < times[a] ? b : a));
      open.delete(nearest);
      for (const i of open) {
        const { from, seconds } = this.shortcuts[i];
        if (times[nearest] + seconds < times[i])
          times[i] = Math.min(times[i], times[nearest] + this.direct(this.shortcuts[nearest].to, from) + seconds);
      }
    }
    this.reached.set(origin, times);
    return times;
  }
}
