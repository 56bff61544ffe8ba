import { BATCH, type Router } from './router.js';

/** How many parties are sent for a new journey at once. Those further back would only pick vehicles that are about to fill. */
const MOST_REROUTED = BATCH * 2;
const NONE: readonly number[] = [];

/**
 * Boards parties strictly in order, yet routes many at once. Room only shrinks, so a journey that was the quickest stays so while it
 * has room. Behind the first party that needs a new one, the rest board on trial, to learn which hops will be full at their turn.
 * They are routed again with those hops barred, and such a journey stands only if the hops do turn out to be full.
 */
export class Boarding {
  readonly loads: Float64Array;
  /** By party, the call at which its uncrowded journey had no room for it, or -1. */
  readonly refusedAt: Int32Array;
  private readonly trialLoads: Float64Array;
  private readonly bars = new Map<number, readonly number[]>();
  /** The uncrowded journeys. Rerouting only adds to the list of calls that they point into. */
  private readonly firstStarts: Uint32Array;
  private readonly firstEnds: Uint32Array;
  private room: Float64Array;
  private boarded = 0;

  /** The router holds every party's uncrowded journey. */
  constructor(
    private readonly router: Router,
    private readonly riders: Float64Array,
  ) {
    this.room = router.roomLeft();
    this.loads = new Float64Array(this.room.length);
    this.trialLoads = new Float64Array(this.room.length);
    this.refusedAt = new Int32Array(riders.length).fill(-1);
    this.firstStarts = router.journeys.starts.slice();
    this.firstEnds = router.journeys.ends.slice();
  }

  boardAll(): void {
    for (;;) {
      this.room = this.router.roomLeft();
      while (this.boarded < this.riders.length && this.journeyStands(this.boarded)) this.board(this.boarded++);
      if (this.boarded === this.riders.length) return;
      this.router.route(this.tryTheRest(), this.bars);
    }
  }

  private journeyStands(party: number): boolean {
    const { starts, ends } = this.router.journeys;
    if (this.firstRefusal(party, starts[party], ends[party]) >= 0) return false;
    return starts[party] === this.firstStarts[party] || (this.bars.get(party) ?? NONE).every((hop) => this.isFull(hop, party));
  }

  private isFull(hop: number, party: number): boolean {
    return this.room[hop] - this.trialLoads[hop] < this.riders[party];
  }

  /** The boarding call of the first of these legs that has no room for the party, or -1. */
  private firstRefusal(party: number, start: number, end: number): number {
    const { calls } = this.router.journeys;
    for (let leg = start; leg < end; leg += 2) {
      for (let hop = calls[leg]; hop < calls[leg + 1]; hop++) if (this.isFull(hop, party)) return calls[leg];
    }
    return -1;
  }

  private board(party: number): void {
    const { starts, ends, calls } = this.router.journeys;
    const { room, loads } = this;
    const riders = this.riders[party];
    if (starts[party] !== this.firstStarts[party]) {
      this.refusedAt[party] = this.firstRefusal(party, this.firstStarts[party], this.firstEnds[party]);
      this.bars.delete(party);
    }
    for (let leg = starts[party]; leg < ends[party]; leg += 2) {
      for (let hop = calls[leg]; hop < calls[leg + 1]; hop++) {
        room[hop] -= riders;
        loads[hop] += riders;
      }
    }
  }

  /** Returns the next parties that need a new journey, with their bars brought up to date. */
  private tryTheRest(): number[] {
    const { starts, ends, calls } = this.router.journeys;
    const { trialLoads, riders } = this;
    const refused: number[] = [];
    let end = this.boarded;
    for (; end < riders.length && refused.length < MOST_REROUTED; end++) {
      if (this.journeyStands(end)) {
        for (let leg = starts[end]; leg < ends[end]; leg += 2) {
          for (let hop = calls[leg]; hop < calls[leg + 1]; hop++) trialLoads[hop] += riders[end];
        }
      } else {
        refused.push(end);
        this.renewBars(end);
      }
    }
    for (let party = this.boarded; party < end; party++) {
      for (let leg = starts[party]; leg < ends[party]; leg += 2) {
        for (let hop = calls[leg]; hop < calls[leg + 1]; hop++) trialLoads[hop] = 0;
      }
    }
    return refused;
  }

  /** A hop that is full already needs no bar. */
  private renewBars(party: number): void {
    const { starts, ends, calls } = this.router.journeys;
    const willFill = (hop: number): boolean => this.isFull(hop, party) && this.room[hop] >= this.riders[party];
    const bars = (this.bars.get(party) ?? NONE).filter(willFill);
    for (let leg = starts[party]; leg < ends[party]; leg += 2) {
      for (let hop = calls[leg]; hop < calls[leg + 1]; hop++) if (willFill(hop)) bars.push(hop);
    }
    this.bars.set(party, bars);
  }
}
