// What the host writes for a loading. src/records.ts and src/loading list the same fields in the same order.
import { Walks, Words } from '../records';

/** A run's arrival at a call, its departure, or both where it does not dwell. Moments lie in order of time. */
@unmanaged
export class Moment {
  stop: u32;
  run: u32;
  /** Counted through all runs. It also numbers the hop that leaves the call. */
  call: u32;
  timeAndFlags: u32;

  @inline get time(): u32 {
    return this.timeAndFlags >> 3;
  }

  @inline get letsOff(): bool {
    return (this.timeAndFlags & 1) !== 0;
  }

  @inline get leaves(): bool {
    return (this.timeAndFlags & 2) !== 0;
  }

  @inline get takesOn(): bool {
    return (this.timeAndFlags & 4) !== 0;
  }
}

@unmanaged
export class Position {
  lat: f64;
  lon: f64;
  halfCosine: f64;
  halfSine: f64;
}

@unmanaged
export class Pace {
  metresPerDegree: f64;
  metresPerSecond: f64;
  accessMetres: f64;
}

@unmanaged
export class Party {
  from: u32;
  to: u32;
  leave: u32;
  /** The seconds that a journey by transit must beat. */
  onFoot: u32;
}

/** The parties of one task, in order of leaving, and the room for their journeys. */
@unmanaged
export class Batch {
  count: u32;
  parties: Words;
  firstMoment: u32;
  endOfMoments: u32;
  /** Pairs of a lane and a hop that it may not ride, whatever room there is. */
  barCount: u32;
  bars: Words;
  /** By lane: its seconds, and where its legs end. */
  results: Words;
  /** Pairs of the calls of boarding and alighting, with each journey's last leg first. */
  legs: Words;
  mostLegs: u32;
}

@unmanaged
export class JourneysJob {
  moments: usize;
  runCount: u32;
  /** By call, the moment of leaving it. */
  departureOfCall: Words;
  /** The time and the moment of every boarding, by stop and then in order. Each stop's list ends with one that never comes. */
  boardingTimes: usize;
  boardingMoments: Words;
  /** By slot of time and stop, the first boarding in that slot or after it. A time's slot is `time >> slotShift`. */
  firstBoardings: Words;
  slotShift: u32;
  parties: usize;
  /** By party, as f64. */
  riders: usize;
  stopsOfPlace: Walks;
  placePositions: usize;
  stopPositions: usize;
  pace: Pace;
  /** By hop, as f64: how many more riders fit. */
  room: usize;
  batches: Words;

  @inline moment(index: u32): Moment {
    return changetype<Moment>(this.moments + index * offsetof<Moment>());
  }

  @inline party(index: u32): Party {
    return changetype<Party>(this.parties + index * offsetof<Party>());
  }

  /** To the last bit what the host's `Points.metres` gives, so both agree on which stops are in reach. */
  @inline metres(place: u32, stop: u32): f64 {
    const a = changetype<Position>(this.placePositions + place * offsetof<Position>());
    const b = changetype<Position>(this.stopPositions + stop * offsetof<Position>());
    const north = a.lat - b.lat;
    const east = (a.lon - b.lon) * (a.halfCosine * b.halfCosine - a.halfSine * b.halfSine);
    return this.pace.metresPerDegree * sqrt(north * north + east * east);
  }

  @inline walkSeconds(metres: f64): u32 {
    return <u32>(metres / this.pace.metresPerSecond + 0.5);
  }
}
