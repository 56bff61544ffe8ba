import type { Geography, Leg, Party, Walking } from '#accessibility';
import { metresBetween, type Point } from '#geo';
import type { Run } from '#schedule';

/** Loading at its plainest: every run is ridden again and again until no stop is reached sooner. */
export class PlainLoading {
  readonly loads: number[][];
  private readonly known: Map<number, Point>;

  constructor(
    stops: Geography['stops'],
    private readonly walking: Walking,
    private readonly runs: readonly Run[],
    private readonly capacityOf: (run: Run) => number,
  ) {
    this.known = new Map(stops.map((stop) => [stop.index, stop]));
    this.loads = runs.map(({ pattern }) => pattern.stops.slice(1).map(() => 0));
  }

  private walk(from: Point | undefined, to: Point | undefined, limit: number) {
    const metres = from && to ? metresBetween(from, to) : NaN;
    return metres <= limit ? Math.round(metres / this.walking.metresPerSecond) : Infinity;
  }

  private change(from: Point | undefined, to: Point | undefined) {
    return Math.max(1, this.walk(from, to, this.walking.transferMetres) + this.walking.changeSeconds);
  }

  private fits(run: number, hop: number, riders: number) {
    return this.loads[run][hop] + riders <= this.capacityOf(this.runs[run]);
  }

  /** The seconds of the quickest journey with room. */
  quickest({ from, to, leave, riders }: Party): number {
    const { accessMetres } = this.walking;
    const ready = new Map([...this.known].map(([index, stop]) => [index, leave + this.walk(from, stop, accessMetres)]));
    const alighted = new Map<number, number>();
    let best = leave + Math.min(3 * 3600, this.walk(from, to, Infinity));
    for (let improved = true; improved;) {
      improved = false;
      this.runs.forEach(({ pattern, timing, start }, run) => {
        let isAboard = false;
        pattern.stops.forEach((index, call) => {
          const [stop, arrives] = [this.known.get(index), start + timing.arrivals[call]];
          if (stop && isAboard && pattern.canAlight[call] && arrives < (alighted.get(index) ?? Infinity)) {
            improved = true;
            alighted.set(index, arrives);
            best = Math.min(best, arrives + this.walk(stop, to, accessMetres));
            for (const [next, point] of this.known)
              ready.set(next, Math.min(ready.get(next)!, arrives + this.change(stop, point)));
          }
          if (stop && pattern.canBoard[call] && ready.get(index)! <= start + timing.departures[call]) isAboard = true;
          isAboard &&= this.fits(run, call, riders);
        });
      });
    }
    return best - leave;
  }

  /** Puts the party on these legs, and gives their seconds: Infinity if they cannot be ridden. */
  ride({ from, to, leave, riders }: Party, legs: readonly Leg[]): number {
    if (legs.length === 0) return Math.min(3 * 3600, this.walk(from, to, Infinity));
    let [time, at]: [number, Point | undefined] = [leave, from];
    for (const [position, { run, board, alight }] of legs.entries()) {
      const { pattern, timing, start } = this.runs[run];
      const stop = this.known.get(pattern.stops[board]);
      time += position === 0 ? this.walk(at, stop, this.walking.accessMetres) : this.change(at, stop);
      const isAllowed = board < alight && pattern.canBoard[board] && pattern.canAlight[alight];
      if (!isAllowed || time > start + timing.departures[board]) return Infinity;
      for (let hop = board; hop < alight; hop++) {
        if (!this.fits(run, hop, riders)) return Infinity;
        this.loads[run][hop] += riders;
      }
      [time, at] = [start + timing.arrivals[alight], this.known.get(pattern.stops[alight])];
    }
    return time + this.walk(at, to, this.walking.accessMetres) - leave;
  }
}
