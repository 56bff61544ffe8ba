// What the host writes into memory. src/records.ts lists the same fields in the same order.

/** A bare array of 32-bit words. */
@unmanaged
export class Words {
  @inline get(index: u32): u32 {
    return load<u32>(changetype<usize>(this) + index * 4);
  }

  @inline set(index: u32, value: u32): void {
    store<u32>(changetype<usize>(this) + index * 4, value);
  }
}

@unmanaged
export class Walk {
  to: u32;
  seconds: u32;

  /** `seconds` in every lane. */
  @inline get step(): v128 {
    return v128.load16_splat(changetype<usize>(this), offsetof<Walk>('seconds'));
  }

  @inline get next(): Walk {
    return changetype<Walk>(changetype<usize>(this) + offsetof<Walk>());
  }
}

/** The walks from each place lie together, and end where those of the next place begin. */
@unmanaged
export class Walks {
  @inline first(place: u32): Walk {
    return load<Walk>(changetype<usize>(this) + place * 4);
  }

  @inline end(place: u32): Walk {
    return this.first(place + 1);
  }
}

/**
 * A line's call at a stop. `alight` and `stay` count from leaving the call before. Both are NEVER at a line's first call,
 * so lines that lie end to end can be ridden in one sweep.
 */
@unmanaged
export class Call {
  stop: u32;
  line: u32;
  alight: u16;
  stay: u16;
  board: u16;
  padding: u16;

  @inline get next(): Call {
    return changetype<Call>(changetype<usize>(this) + offsetof<Call>());
  }
}

@unmanaged
export class Graph {
  lineCount: u32;
  /** The address of each line's first call, and of the end of the last line. */
  lineStarts: Words;
  /** For each stop, where its part of `calls` begins. */
  stopStarts: Words;
  /** The address of every call, ordered by stop. */
  calls: Words;
}

@unmanaged
export class Geography {
  stopCount: u32;
  tileCount: u32;
  /** From stop to stop, with the time to change. */
  transfers: Walks;
  stopsOfTile: Walks;
  /** By block, tile and lane: 32-bit seconds for walking the whole way, and 0 from a tile to itself. */
  wholeWalks: usize;
  /** By tile, as f64: opportunities times 3600, so that dividing by seconds gives opportunities per hour. */
  weights: usize;
}

/** A run's call at a stop, in seconds from the earliest departure. */
@unmanaged
export class Event {
  stop: u32;
  run: u32;
  time: u16;
  letsOff: bool;
  takesOn: bool;
  /** Its place in the job's `changes`: its stop, or its call counted through all patterns. */
  place: u32;

  @inline get next(): Event {
    return changetype<Event>(changetype<usize>(this) + offsetof<Event>());
  }

  @inline get previous(): Event {
    return changetype<Event>(changetype<usize>(this) - offsetof<Event>());
  }
}
