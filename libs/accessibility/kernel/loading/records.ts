// What the host writes for a loading. src/records.ts and src/loading list the same fields in the same order.
import { Words } from '../records';

/** The walks from one place to eight stops that follow each other. */
@unmanaged
export class WalkBlock {
  firstStop: u32;

  /** In 16 bits each, and NEVER for a stop that is too far. */
  @inline get seconds(): v128 {
    return v128.load(changetype<usize>(this), 4);
  }

  @inline secondsTo(lane: u32): u16 {
    return load<u16>(changetype<usize>(this) + lane * 2, 4);
  }

  @inline get next(): WalkBlock {
    return changetype<WalkBlock>(changetype<usize>(this) + 20);
  }
}

/** The blocks of each place lie together, and end where those of the next place begin. */
@unmanaged
export class WalkBlocks {
  @inline first(place: u32): WalkBlock {
    return load<WalkBlock>(changetype<usize>(this) + place * 4);
  }

  @inline end(place: u32): WalkBlock {
    return this.first(place + 1);
  }
}

/**
 * A call of a line. A line is the trips of one pattern that do not overtake each other, in order. Its calls lie together.
 * A trip's call is a cell of the tables of arrivals and room, in which each trip's cells lie together.
 */
@unmanaged
export class LineCall {
  stop: u32;
  flags: u32;
  /** The least seconds of any trip: from leaving here to the next call, and of standing here. */
  hop: u32;
  dwell: u32;
  /** By trip, and then a time that never comes. */
  departures: Words;
  padding: u32;
  firstCell: u32;
  callCount: u32;

  @inline get takesOn(): bool {
    return (this.flags & 1) !== 0;
  }

  @inline get letsOff(): bool {
    return (this.flags & 2) !== 0;
  }

  @inline get isFirst(): bool {
    return (this.flags & 4) !== 0;
  }

  @inline get isLast(): bool {
    return (this.flags & 8) !== 0;
  }

  @inline get next(): LineCall {
    return changetype<LineCall>(changetype<usize>(this) + offsetof<LineCall>());
  }

  @inline get previous(): LineCall {
    return changetype<LineCall>(changetype<usize>(this) - offsetof<LineCall>());
  }

  @inline cell(trip: u32): u32 {
    return this.firstCell + trip * this.callCount;
  }
}

/** A call that takes riders on, with all that it takes to find the next trip. Those of one stop lie together. */
@unmanaged
export class Boarding {
  call: LineCall;
  nextStop: u32;
  hop: u32;
  departures: Words;
  /** For each slot of time, how many trips have left by then for certain. Slots are 2 to the power of `shift` seconds long. */
  tripsGone: Words;
  firstSlotTime: i32;
  shift: i32;
  lastSlot: i32;

  @inline get next(): Boarding {
    return changetype<Boarding>(changetype<usize>(this) + offsetof<Boarding>());
  }

  /** The count of trips where none is left. Comparing eight at once nearly always settles it without a loop to mispredict. */
  @inline firstTripFrom(time: i32): u32 {
    const wanted = i32x4.splat(time);
    let trip = this.tripsGone.get(min(max((time - this.firstSlotTime) >> this.shift, 0), this.lastSlot)) - 8;
    let later: i32;
    do {
      trip += 8;
      const at = changetype<usize>(this.departures) + trip * 4;
      later = i32x4.bitmask(i32x4.ge_s(v128.load(at), wanted)) | (i32x4.bitmask(i32x4.ge_s(v128.load(at, 16), wanted)) << 4);
    } while (!later);
    return trip + ctz(later);
  }
}

/** How many more riders fit: on the hop that leaves a cell, and on all hops from there to the trip's end. */
@unmanaged
export class Room {
  here: f64;
  ahead: f64;
}

@unmanaged
export class Party {
  from: u32;
  to: u32;
  /** The group of destinations whose bounds serve it. */
  goal: u32;
  leave: i32;
  /** The seconds that a journey by transit must beat. */
  onFoot: u32;
  padding: u32;
  riders: f64;
}

@unmanaged
export class Leg {
  boarding: LineCall;
  trip: u32;
  hops: u32;

  @inline get next(): Leg {
    return changetype<Leg>(changetype<usize>(this) + offsetof<Leg>());
  }
}

/** A party's result. Its legs lie last first. */
@unmanaged
export class Journey {
  seconds: u32;
  firstLeg: Leg;
  endOfLegs: Leg;
  uncrowdedSeconds: u32;
  /** Where the uncrowded journey had no room, if it had none. */
  refusedAt: LineCall;
}

@unmanaged
export class LoadingJob {
  firstCall: LineCall;
  endOfCalls: LineCall;
  /** For each stop, the address of its first `Boarding`; and of the end of all. */
  boardings: Words;
  arrivals: Words;
  rooms: usize;
  partyCount: u32;
  parties: usize;
  /** The parties by goal, so that one row of bounds serves many in turn. */
  partiesByGoal: Words;
  stopsOfPlace: WalkBlocks;
  /** From stop to stop, with the time to change. */
  changes: WalkBlocks;
  goalCount: u32;
  /** For each goal, where its part of `goalPlaces` begins. */
  goalStarts: Words;
  goalPlaces: Words;
  /** By goal and stop, a `Bound`. Each goal's row has room for a multiple of eight stops. */
  bounds: usize;
  journeys: usize;
  /** The room for legs that no thread has taken yet. */
  freeLegs: u32;
  endOfLegs: u32;
  mostSteps: u32;

  @inline indexOf(call: LineCall): u32 {
    return <u32>(changetype<usize>(call) - changetype<usize>(this.firstCall)) / offsetof<LineCall>();
  }

  @inline party(index: u32): Party {
    return changetype<Party>(this.parties + index * offsetof<Party>());
  }

  @inline journey(index: u32): Journey {
    return changetype<Journey>(this.journeys + index * offsetof<Journey>());
  }

  @inline room(cell: u32): Room {
    return changetype<Room>(this.rooms + cell * offsetof<Room>());
  }
}
