import { MINUTE, type Seconds } from '#time';
import type { Area } from '../area.js';
import { Arena } from '../heap.js';
import type { Fields } from '../records.js';
import type { Arrivals } from './model.js';

/** As in kernel/survey/gains.ts. */
const GROUP = 128;
const VECTOR_BYTES = 16;
export const MOST_SITES = 256;

/** Journeys from some origins to every target, and their ways to and from the sites. Times count from the start of the survey. */
export interface SampledJourneys {
  /** Every origin has `times.length / originCount` journeys, which lie together. */
  readonly originCount: number;
  readonly times: readonly Seconds[];
  /** By journey: the arrival at each target, and the time at which it could board at each site. */
  readonly atTargets: Arrivals;
  readonly atSites: Arrivals;
  readonly siteCount: number;
  /** By site and then minute: the arrival at each target. */
  readonly onward: Arrivals;
  readonly minuteCount: number;
  /** An added trip is of use to a journey for this many minutes after it starts. */
  readonly longestMinutes: number;
  /** Eq. 1's numerator for an origin and a target. */
  weightOf(origin: number, target: number): number;
}

/** The calls of some added trips, which are numbered from 0. */
export class AddedCalls {
  /** Pairs: twice the minute, plus 1 for a boarding; and the trip above 8 bits of the site. */
  readonly words: number[] = [];
  tripCount = 0;

  /** Riders who are at the site by this minute can board the latest trip. */
  board(site: number, minute: number): void {
    this.words.push(minute * 2 + 1, ((this.tripCount - 1) << 8) | site);
  }

  /** Its riders can be ready to board another vehicle there by this minute. */
  alight(site: number, minute: number): void {
    this.words.push(minute * 2, ((this.tripCount - 1) << 8) | site);
  }
}

/** Works out what added trips win for each origin, in well under a millisecond. It holds memory until it is released. */
export class ReachGains {
  /** Eq. 1 for each origin over its own journeys, with no added trip. */
  readonly levels: Float64Array;
  private readonly arena: Arena;
  private readonly tables: Omit<Fields<'gains'>, 'tripCount' | 'calls'>;
  private readonly starts: Uint32Array;

  constructor(
    private readonly area: Area,
    private readonly journeys: SampledJourneys,
  ) {
    const { originCount, times, atTargets, siteCount, onward, minuteCount } = journeys;
    if (siteCount > MOST_SITES) throw new RangeError(`There may be ${MOST_SITES} sites at the most, not ${siteCount}.`);
    const arena = (this.arena = new Arena(area.heap));
    const { stride } = atTargets;
    const each = times.length / (originCount || 1);
    const [meanSeconds, terms] = [new Float32Array(originCount * stride), new Float32Array(originCount * stride)];
    this.levels = new Float64Array(originCount);
    times.forEach((time, journey) => {
      const row = Math.floor(journey / each) * stride;
      for (let target = 0; target < stride; target++)
        meanSeconds[row + target] += (atTargets.seconds[journey * stride + target] - time) / each;
    });
    for (let at = 0; at < terms.length; at++) {
      const origin = Math.floor(at / stride);
      this.levels[origin] += terms[at] = journeys.weightOf(origin, at % stride) / Math.max(MINUTE, meanSeconds[at]);
    }
    const byTime = [...times.keys()].sort((a, b) => times[a] - times[b]);
    const groupCount = Math.ceil(times.length / GROUP);
    const groups = Array.from({ length: groupCount }, (_, i) => this.putGroup(byTime.slice(i * GROUP, (i + 1) * GROUP), each));
    this.starts = new Uint32Array(minuteCount * 2 + 1);
    this.tables = {
      siteCount,
      minuteCount,
      originCount,
      rowBytes: stride * 2,
      groupCount,
      groups: arena.putWords(groups.flat()),
      onward: this.put(onward.seconds),
      meanSeconds: this.put(meanSeconds),
      terms: this.put(terms),
      journeysOfOrigin: each,
      callStarts: arena.allocate(this.starts.byteLength),
      gains: arena.allocate(originCount * 4),
    };
  }

  /** The rise of each origin's level. Calls outside the surveyed minutes are passed over. `meanwhile` runs beside it. */
  of(parts: readonly AddedCalls[], meanwhile?: () => void): Float32Array {
    const { area, tables, starts } = this;
    const keys = starts.length - 1;
    starts.fill(0);
    for (const { words } of parts)
      for (let i = 0; i < words.length; i += 2) if (words[i] >= 0 && words[i] < keys) starts[words[i] + 1]++;
    for (let key = 0; key < keys; key++) starts[key + 1] += starts[key];
    return area.withArena((arena) => {
      const calls = arena.allocate(starts[keys] * 4);
      const memory = area.heap.words;
      memory.set(starts, tables.callStarts / 4);
      let tripCount = 0;
      for (const { words, tripCount: count } of parts) {
        const [first, shift] = [calls / 4, tripCount << 8];
        for (let i = 0; i < words.length; i += 2)
          if (words[i] >= 0 && words[i] < keys) memory[first + starts[words[i]]++] = words[i + 1] + shift;
        tripCount += count;
      }
      const scratch = (tables.originCount + GROUP) * tables.rowBytes + (tables.siteCount + tripCount) * VECTOR_BYTES;
      const job = { ...tables, tripCount, calls };
      if (meanwhile) {
        const join = area.begin('gains', job, 1, scratch);
        meanwhile();
        join();
      } else area.run('gains', job, 1, scratch);
      return new Float32Array(area.heap.words.buffer, tables.gains, tables.originCount).slice();
    });
  }

  release(): void {
    this.arena.release();
  }

  /** The kernel's `Group`. Its spare bits are never present anywhere, so they save nothing. */
  private putGroup(members: readonly number[], each: number): number[] {
    const { times, atTargets, atSites, siteCount, minuteCount, longestMinutes } = this.journeys;
    const first = Math.min(minuteCount, Math.floor(times[members[0]] / MINUTE));
    const end = Math.min(minuteCount, Math.floor(times[members[members.length - 1]] / MINUTE) + longestMinutes);
    const rowWords = siteCount * 4;
    const present = new Uint32Array((end - first) * rowWords);
    const arrivals = new Uint16Array(GROUP * atTargets.stride);
    const origins = new Uint32Array(GROUP);
    members.forEach((journey, bit) => {
      origins[bit] = Math.floor(journey / each);
      arrivals.set(
        atTargets.seconds.subarray(journey * atTargets.stride, (journey + 1) * atTargets.stride),
        bit * atTargets.stride,
      );
      for (let site = 0; site < siteCount; site++) {
        const minute = Math.round(atSites.seconds[journey * atSites.stride + site] / MINUTE);
        if (minute < end) present[(minute - first) * rowWords + site * 4 + (bit >> 5)] |= 1 << (bit & 31);
      }
    });
    for (let at = rowWords; at < present.length; at++) present[at] |= present[at - rowWords];
    return [first, end, this.put(present), this.put(arrivals), this.put(origins)];
  }

  private put(values: Uint16Array | Uint32Array | Float32Array): number {
    return this.arena.putWords(new Uint32Array(values.buffer, values.byteOffset, values.byteLength / 4));
  }
}
