import { entryOf } from '#collections';
import type { Area } from '../area.js';
import type { PatternCalls } from '../changes.js';
import type { Arena } from '../heap.js';
import { Points, WalkFinder } from '../walks.js';
import type { Endpoint } from './model.js';

/** The address of a list's first walk, and of its end. */
export type WalkList = readonly [first: number, end: number];

/** The stops within the walk of each endpoint, nearest first. It does not depend on what runs, so an engine keeps one. */
export class NearbyStops {
  private readonly finders = new Map<number, WalkFinder>();
  private readonly known = new WeakMap<Endpoint, Uint32Array>();
  private readonly room: Uint32Array;

  constructor(private readonly area: Area) {
    this.room = new Uint32Array(area.stops.count * 2);
  }

  /** Pairs of a stop's row and the seconds to it. */
  of(place: Endpoint): Uint32Array {
    return entryOf(this.known, place, () => {
      const { area, room } = this;
      const { metresPerSecond } = area.geography.walking;
      const rule = { limitMetres: place.walkMetres, metresPerSecond, addedSeconds: 0, setting: '' };
      const finder = entryOf(this.finders, place.walkMetres, () => new WalkFinder(area.stops, rule));
      const count = finder.find(new Points([place]), 0, room);
      const order = new Float64Array(count).map((_, i) => room[i * 2 + 1] * area.stops.count + room[i * 2]).sort();
      const pairs = new Uint32Array(count * 2);
      for (let i = 0; i < count; i++) {
        pairs[i * 2] = order[i] % area.stops.count;
        pairs[i * 2 + 1] = Math.floor(order[i] / area.stops.count);
      }
      return pairs;
    });
  }
}

/** The walks of one survey, in the kernel's memory. */
export class WalkLists {
  private readonly seenFor: Int32Array;
  private readonly outward = new Map<Endpoint, WalkList>();
  private readonly inward = new Map<Endpoint, WalkList>();

  constructor(
    private readonly arena: Arena,
    private readonly nearby: NearbyStops,
    private readonly calls: PatternCalls,
  ) {
    this.seenFor = new Int32Array(calls.timings.size).fill(-1);
  }

  /** Riders walk only to the nearest stop of each pattern, which leaves out most stops and loses a minute at worst. */
  from(place: Endpoint): WalkList {
    return entryOf(this.outward, place, () => {
      const [pairs, mark, kept] = [this.nearby.of(place), this.outward.size, [] as number[]];
      const { starts, boardings, patterns } = this.calls;
      for (let i = 0; i < pairs.length; i += 2) {
        let isNeeded = false;
        for (let at = starts[pairs[i]]; at < starts[pairs[i] + 1]; at++) {
          isNeeded ||= this.seenFor[patterns[boardings[at]]] !== mark;
          this.seenFor[patterns[boardings[at]]] = mark;
        }
        if (isNeeded) kept.push(pairs[i], pairs[i + 1]);
      }
      return this.put(kept);
    });
  }

  to(place: Endpoint): WalkList {
    return entryOf(this.inward, place, () => this.put(this.nearby.of(place)));
  }

  private put(pairs: ArrayLike<number>): WalkList {
    const first = this.arena.putWords(pairs);
    return [first, first + pairs.length * 4];
  }
}
