import type { Course, Measure } from '#blocking';
import { entryOf } from '#collections';
import { FELT_SECONDS } from '#demand';
import type { StopIndex } from '#schedule';
import { capacityOf } from '#settings';
import type { EpochSeconds, Seconds } from '#time';
import { SURVEY } from './parameters.js';
import type { Problem } from './problem.js';
import type { SampledParties } from './survey/rider-model.js';

/** For each party that could gain by a course: the way, and the calls at which it would board and alight. */
interface Rides {
  /** By party: -1 for none. */
  readonly way: Int8Array;
  readonly board: Uint8Array;
  readonly alight: Uint8Array;
}

/** The trips of one way, in order, as rows of calls. A trip's calls before its first have the times that they would have had. */
interface Departures {
  readonly calls: number;
  readonly sites: Int16Array;
  readonly firstCalls: Uint8Array;
  readonly leaves: Int32Array;
  readonly arrives: Int32Array;
  readonly loads: Float32Array;
}

interface Supply {
  readonly rides: Rides;
  readonly ways: readonly Departures[];
  readonly capacity: number;
}

/** Loads the sampled parties on to added trips: in order of leaving, each takes the trip that saves it most and has room. */
export class RiderGains {
  /** Scales its gains. Where buses are full it leaves riders fewer ways than they have, and so promises too much. */
  believed = 1;
  private readonly rides = new WeakMap<Course, Rides>();
  private readonly supplies = new WeakMap<Measure, Supply>();

  /** `siteOf` is -1 for a stop that is no site, and times count from `origin`. */
  constructor(
    private readonly problem: Problem,
    readonly parties: SampledParties,
    private readonly siteOf: (stop: StopIndex) => number,
    private readonly origin: EpochSeconds,
  ) {}

  of(measures: readonly Measure[]): { seconds: Seconds; helped: number } {
    const supplies = measures.map((measure) => entryOf(this.supplies, measure, () => this.supplyOf(measure)));
    for (const { ways } of supplies) for (const { loads } of ways) loads.fill(0);
    const { riders, isDelayed, arrivals, atSites, zones, tickCount } = this.parties;
    const { seconds: onward, stride } = this.parties.onward;
    let [seconds, helped] = [0, 0];
    for (let party = 0; party < riders.length; party++) {
      for (let left = riders[party], groups = 0; left > 0 && groups < SURVEY.tripsTried; groups++) {
        let best: Supply | undefined;
        let [most, bestRow, bestRoom] = [0, 0, 0];
        for (let i = 0; i < supplies.length; i++) {
          const { rides, ways, capacity } = supplies[i];
          if (rides.way[party] < 0) continue;
          const { calls, sites, firstCalls, leaves, arrives, loads } = ways[rides.way[party]];
          const board = rides.board[party];
          const alight = rides.alight[party];
          const ready = atSites[sites[board] * riders.length + party];
          let trip = 0;
          for (let end = firstCalls.length; trip < end;) {
            const middle = (trip + end) >> 1;
            if (leaves[middle * calls + board] < ready) trip = middle + 1;
            else end = middle;
          }
          for (const end = Math.min(firstCalls.length, trip + SURVEY.tripsTried); trip < end; trip++) {
            const row = trip * calls;
            if (arrives[row + alight] >= arrivals[party] - most) break;
            if (firstCalls[trip] > board) continue;
            let load = 0;
            for (let hop = row + board; hop < row + alight; hop++) load = Math.max(load, loads[hop]);
            if (load > capacity - 1) continue;
            const tick = Math.min(tickCount - 1, Math.round(arrives[row + alight] / SURVEY.onwardStep));
            const gain = arrivals[party] - onward[(sites[alight] * tickCount + tick) * stride + zones[party]];
            if (gain <= most) break;
            best = supplies[i];
            most = gain;
            bestRow = row;
            bestRoom = capacity - load;
            break;
          }
        }
        if (!best) break;
        const boarded = Math.min(left, bestRoom);
        const { loads } = best.ways[best.rides.way[party]];
        for (let hop = bestRow + best.rides.board[party]; hop < bestRow + best.rides.alight[party]; hop++) loads[hop] += boarded;
        left -= boarded;
        seconds += isDelayed[party] * boarded * most;
        if (most >= FELT_SECONDS) helped += boarded;
      }
    }
    return { seconds: this.believed * seconds, helped: this.believed * helped };
  }

  private supplyOf({ course, orders }: Measure): Supply {
    const { settings, scheduler } = this.problem;
    const ways = course.ways.map(({ stops }, way): Departures => {
      const { departures } = scheduler.usualTiming(course, way as 0 | 1);
      const trips = orders.flatMap((order) => order.trips.filter((trip) => trip.way === way));
      trips.sort((a, b) => a.start - departures[a.firstCall] - (b.start - departures[b.firstCall]));
      const calls = stops.length;
      const [leaves, arrives] = [new Int32Array(trips.length * calls), new Int32Array(trips.length * calls)];
      trips.forEach(({ start, timing, firstCall }, trip) => {
        const time = start - this.origin;
        for (let call = 0; call < calls; call++) {
          const isMade = call >= firstCall;
          leaves[trip * calls + call] =
            time + (isMade ? timing.departures[call - firstCall] : departures[call] - departures[firstCall]);
          arrives[trip * calls + call] = isMade ? time + timing.arrivals[call - firstCall] : leaves[trip * calls + call];
        }
      });
      return {
        calls,
        sites: Int16Array.from(stops, this.siteOf),
        firstCalls: Uint8Array.from(trips, ({ firstCall }) => firstCall),
        leaves,
        arrives,
        loads: new Float32Array(leaves.length),
      };
    });
    const capacity = capacityOf(settings, scheduler.times.timetable.routes[course.route]);
    return { rides: entryOf(this.rides, course, () => this.ridesOn(course)), ways, capacity };
  }

  /** Each party's best ride if a bus were always waiting. */
  private ridesOn(course: Course): Rides {
    const { arrivals, atSites, usualOnward } = this.parties;
    const count = arrivals.length;
    const [ways, board, alight] = [new Int8Array(count).fill(-1), new Uint8Array(count), new Uint8Array(count)];
    const soonest = arrivals.map((arrival) => arrival + SURVEY.slack);
    // The earliest time at which a bus that takes the party could have left the start, above 8 bits of the call at which it boards.
    const starts = new Int32Array(count);
    for (const way of [0, 1] as const) {
      const timing = this.problem.scheduler.usualTiming(course, way);
      const { stops } = course.ways[way];
      starts.fill(2 ** 30);
      for (let call = 0; call < stops.length; call++) {
        const row = this.siteOf(stops[call]) * count;
        const arrives = timing.arrivals[call];
        const leaves = timing.departures[call];
        for (let party = 0; row >= 0 && party < count; party++) {
          const start = starts[party];
          const arrival = (start >> 8) + arrives + usualOnward[row + party];
          if (arrival < soonest[party]) {
            soonest[party] = arrival;
            ways[party] = way;
            board[party] = start & 0xff;
            alight[party] = call;
          }
          const sooner = (((atSites[row + party] - leaves) << 8) | call) - start;
          starts[party] = start + (sooner & (sooner >> 31));
        }
      }
    }
    return { way: ways, board, alight };
  }
}
