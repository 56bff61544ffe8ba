import { ANSWERS, CALL_FLAG_BITS, CALL_TYPE_BITS, FREQUENCY_KINDS, NO_DROP_OFF, NO_PICKUP, NONE } from './data.js';
import { dropOffTypeOf, listAt, pickupTypeOf, type FeedData } from './data.js';
import { onDemand } from './lazy.js';
import type { CallDetails, Pattern, Timing, Trip } from './model.js';

/** Makes the trips of one feed, and the parts that they share, from its columns. */
export class FeedTrips {
  readonly tripAt;
  readonly patternAt;
  private readonly timingAt;
  private readonly sequencesAt;
  private readonly callDetailsAt;

  constructor(
    private readonly data: FeedData,
    private readonly firstStop: number,
    private readonly firstRoute: number,
  ) {
    const { trips, patterns, timings, sequences, callDetails } = data;
    this.tripAt = onDemand(trips.ids.length, (trip) => this.makeTrip(trip));
    this.patternAt = onDemand(patterns.offsets.length, (pattern) => this.makePattern(pattern));
    this.timingAt = onDemand(timings.offsets.length, (timing) => this.makeTiming(timing));
    this.sequencesAt = onDemand(sequences.offsets.length, (list) => plain(listAt(sequences, list)));
    this.callDetailsAt = onDemand(callDetails.offsets.length, (list) => this.makeCallDetails(list));
  }

  private makeTrip(trip: number): Trip {
    const { feed, trips, services, labels } = this.data;
    return {
      feed: feed.name,
      id: trips.ids[trip],
      serviceId: services[trips.services[trip]].id,
      headsign: labels[trips.headsigns[trip]],
      shortName: labels[trips.shortNames[trip]] || undefined,
      wheelchairAccessible: ANSWERS[trips.wheelchairAccessible[trip]],
      bikesAllowed: ANSWERS[trips.bikesAllowed[trip]],
      carsAllowed: ANSWERS[trips.carsAllowed[trip]],
      directionId: trips.directions[trip] === NONE ? undefined : (trips.directions[trip] as 0 | 1),
      blockId: labels[trips.blocks[trip]] || undefined,
      shapeId: labels[trips.shapes[trip]] || undefined,
      pattern: this.patternAt(trips.patterns[trip]),
      timing: this.timingAt(trips.timings[trip]),
      sequences: this.sequencesAt(trips.sequences[trip]),
      callDetails: this.callDetailsAt(trips.callDetails[trip]),
      startTimes: plain(listAt(trips.startTimes, trip)),
      frequency: FREQUENCY_KINDS[trips.frequencies[trip]],
    };
  }

  private makePattern(pattern: number): Pattern {
    const list = listAt(this.data.patterns, pattern);
    const calls = plain(list.subarray(1));
    return {
      route: this.firstRoute + list[0],
      stops: calls.map((call) => this.firstStop + (call >> CALL_FLAG_BITS)),
      canBoard: calls.map((call) => !(call & NO_PICKUP)),
      canAlight: calls.map((call) => !(call & NO_DROP_OFF)),
    };
  }

  private makeCallDetails(list: number): CallDetails[] {
    return plain(listAt(this.data.callDetails, list)).map((call) => ({
      pickupType: pickupTypeOf(call),
      dropOffType: dropOffTypeOf(call),
      headsign: this.data.labels[call >> CALL_TYPE_BITS] || undefined,
    }));
  }

  private makeTiming(timing: number): Timing {
    const times = listAt(this.data.timings, timing);
    return { arrivals: plain(times.subarray(0, times.length / 2)), departures: plain(times.subarray(times.length / 2)) };
  }
}

/** Several times as fast as `Array.from`, which goes through an iterator. */
function plain(values: Int32Array): number[] {
  const list = new Array<number>(values.length);
  for (let i = 0; i < values.length; i++) list[i] = values[i];
  return list;
}
