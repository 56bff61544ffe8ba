import { HOUR } from '#time';
import type { Area } from '../area.js';
import type { Arena } from '../heap.js';
import type { Fields } from '../records.js';
import { Journeys } from './journeys.js';
import type { Moments } from './moments.js';
import type { Travellers } from './travellers.js';

/** Parties in one scan of the kernel. */
export const BATCH = 256;
/** The parties of a batch leave within this time, which bounds the moments that it needs memory for. */
const BATCH_SECONDS = HOUR;
const BATCHES_IN_A_JOB = 64;
const MOST_LEGS = BATCH * 64;
const SCRATCH_BYTES = { perMoment: 136, perRun: 36, perBar: 4, fixed: 8192 };

/** By party, hops that it may not ride. */
export type Bars = ReadonlyMap<number, readonly number[]>;

interface PlacedBatch {
  readonly parties: readonly number[];
  readonly address: number;
  readonly results: number;
  readonly legs: number;
  readonly scratchBytes: number;
}

/** Finds parties their quickest journeys on one timetable, within the room that is left. */
export class Router {
  readonly journeys: Journeys;
  private readonly fields: Omit<Fields<'journeys'>, 'batches'>;

  constructor(
    private readonly area: Area,
    private readonly travellers: Travellers,
    private readonly moments: Moments,
    private readonly room: number,
    private readonly hopCount: number,
  ) {
    this.journeys = new Journeys(travellers.parties.length);
    this.fields = { ...travellers.fields, ...moments.fields, room };
  }

  /** By hop, how many more riders fit. Routing may replace this view. */
  roomLeft(): Float64Array {
    return this.area.heap.doubles.subarray(this.room / 8, this.room / 8 + this.hopCount);
  }

  /** `parties` are in order. None takes room from another, so the result is the same however they are batched. */
  route(parties: readonly number[], bars: Bars = new Map()): void {
    const batches = this.inBatches(parties);
    for (let first = 0; first < batches.length; first += BATCHES_IN_A_JOB) {
      this.area.withArena((arena) => {
        const placed = batches.slice(first, first + BATCHES_IN_A_JOB).map((batch) => this.place(arena, batch, bars));
        const job = { ...this.fields, batches: arena.putWords(placed.map(({ address }) => address)) };
        this.area.run('journeys', job, placed.length, Math.max(...placed.map(({ scratchBytes }) => scratchBytes)));
        for (const batch of placed) this.collect(batch);
      });
    }
  }

  private inBatches(parties: readonly number[]): number[][] {
    const { leaves } = this.travellers;
    const batches: number[][] = [];
    for (let first = 0, end = 0; first < parties.length; first = end) {
      const latest = leaves[parties[first]] + BATCH_SECONDS;
      while (end < parties.length && end - first < BATCH && leaves[parties[end]] <= latest) end++;
      batches.push(parties.slice(first, end));
    }
    return batches;
  }

  private place(arena: Arena, parties: readonly number[], bars: Bars): PlacedBatch {
    const { leaves, latestArrivals } = this.travellers;
    const pairs: number[] = [];
    let latest = 0;
    parties.forEach((party, lane) => {
      latest = Math.max(latest, latestArrivals[party]);
      bars.get(party)?.forEach((hop) => pairs.push(lane, hop));
    });
    const batch = {
      count: parties.length,
      parties: arena.putWords(parties),
      firstMoment: this.moments.firstAt[leaves[parties[0]]],
      endOfMoments: this.moments.firstAt[latest],
      barCount: pairs.length / 2,
      bars: arena.putWords(pairs),
      results: arena.allocate(BATCH * 8),
      legs: arena.allocate(MOST_LEGS * 8),
      mostLegs: MOST_LEGS,
    };
    const { perMoment, perRun, perBar, fixed } = SCRATCH_BYTES;
    const scratchBytes =
      (batch.endOfMoments - batch.firstMoment) * perMoment + this.fields.runCount * perRun + batch.barCount * perBar + fixed;
    return { parties, address: arena.put('batch', batch), results: batch.results, legs: batch.legs, scratchBytes };
  }

  private collect({ parties, results, legs }: PlacedBatch): void {
    const { words } = this.area.heap;
    for (let lane = 0, first = legs / 4; lane < parties.length; lane++) {
      const end = legs / 4 + words[results / 4 + lane * 2 + 1] * 2;
      this.journeys.set(parties[lane], words[results / 4 + lane * 2], words, first, end);
      first = end;
    }
  }
}
