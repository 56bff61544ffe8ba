import { Words } from '../records';

export const PARTIES: u32 = 256;
export const CROWD_BYTES: u32 = PARTIES / 8;

/** Some of the parties of a batch: one bit, or lane, for each. */
@unmanaged
export class Crowd {
  low: v128;
  high: v128;

  @inline static at(crowds: usize, index: u32): Crowd {
    return changetype<Crowd>(crowds + index * CROWD_BYTES);
  }

  @inline set(low: v128, high: v128): void {
    this.low = low;
    this.high = high;
  }

  @inline has(lane: u32): bool {
    return ((load<u32>(changetype<usize>(this) + (lane >> 5) * 4) >> lane) & 1) !== 0;
  }

  @inline add(lane: u32): void {
    const word = changetype<usize>(this) + (lane >> 5) * 4;
    store<u32>(word, load<u32>(word) | (1 << lane));
  }

  @inline remove(lane: u32): void {
    const word = changetype<usize>(this) + (lane >> 5) * 4;
    store<u32>(word, load<u32>(word) & ~(1 << lane));
  }
}

/** Who first alighted at a stop, or boarded a run, at one moment. Journeys are traced back through these. */
@unmanaged
export class Entry {
  low: v128;
  high: v128;
  moment: u32;
  /** The entry before at the same stop, or on the same run. */
  previous: Entry;
  /** For an alighting, the last boarding of its run until then. */
  lastBoarding: Entry;
  time: u32;

  @inline get next(): Entry {
    return changetype<Entry>(changetype<usize>(this) + offsetof<Entry>());
  }

  /** Fills this entry in, and makes it the last of list number `list`. */
  @inline note(low: v128, high: v128, moment: u32, lasts: Words, list: u32): void {
    this.low = low;
    this.high = high;
    this.moment = moment;
    this.previous = changetype<Entry>(lasts.get(list));
    lasts.set(list, changetype<u32>(this));
  }

  /** This entry or the latest before it that has the lane. There must be one. */
  @inline latestWith(lane: u32): Entry {
    let entry = changetype<Entry>(this);
    while (!changetype<Crowd>(entry).has(lane)) entry = entry.previous;
    return entry;
  }
}
