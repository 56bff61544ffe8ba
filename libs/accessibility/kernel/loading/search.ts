// One party's quickest journey with room: A* over stops and trips, which looks only where the bounds leave hope.
import { Bound, boundsOf, UNIT_SHIFT } from './bounds';
import { alighted, earliestTrips, egress, nextSearch, ready, readySearches, searchNumber } from './labels';
import { Boarding, LineCall, LoadingJob, Party, WalkBlock } from './records';
import { clearSteps, due, Kind, Step, Steps } from './steps';

let bounds: usize = 0;
let leave: i32 = 0;
/** Negative where room does not count. */
let riders: f64 = 0;
/** The seconds of the best journey so far, and its last alighting, or 0 on foot. */
export let best: u32 = 0;
export let lastAlighting = changetype<Step>(0);

/** Its parts are inlined into one loop, since a call costs as much as most steps do. */
class Search {
  /** Tries eight stops at once. */
  @inline static walk(first: WalkBlock, end: WalkBlock, time: u32, after: Step): void {
    const now = i16x8.splat(<i16>time);
    const limit = i16x8.splat(<i16>best);
    for (let block = first; block !== end; block = block.next) {
      const firstStop = block.firstStop;
      const times = i16x8.add_sat_u(now, block.seconds);
      const leaving = i16x8.shr_u(i16x8.shl(v128.load(bounds + firstStop * 2), 8), 8 - UNIT_SHIFT);
      const isStale = i32x4.ne(i32x4.splat(readySearches.get(firstStop / 8)), i32x4.splat(searchNumber));
      const known = v128.or(v128.load(ready + firstStop * 2), isStale);
      const useless = v128.or(i16x8.ge_u(times, known), i16x8.ge_u(i16x8.add_sat_u(times, leaving), limit));
      readySearches.set(firstStop / 8, searchNumber);
      v128.store(ready + firstStop * 2, i16x8.min_u(times, known));
      for (let lanes = i16x8.bitmask(useless) ^ 0xff; lanes; lanes &= lanes - 1) {
        const stop = firstStop + ctz(lanes);
        const step = Steps.make(Kind.Ready, after);
        const reached = <u32>load<u16>(ready + stop * 2);
        step.stop = stop;
        step.time = reached;
        Steps.queue(step, reached + Bound.at(bounds, stop).leaving);
      }
    }
  }

  /** Queues, for each line at the stop, the first trip that can be caught. */
  @inline static findTrips(job: LoadingJob, step: Step): void {
    const end = changetype<Boarding>(job.boardings.get(step.stop + 1));
    for (let boarding = changetype<Boarding>(job.boardings.get(step.stop)); boarding !== end; boarding = boarding.next) {
      const trip = boarding.firstTripFrom(leave + step.time);
      const arrival = boarding.departures.get(trip) + boarding.hop;
      Search.waitFor(job, step.after, boarding.call, trip, arrival - leave + Bound.at(bounds, boarding.nextStop).least);
    }
  }

  /** `least` is the least seconds of any journey on the trip. */
  @inline static waitFor(job: LoadingJob, after: Step, boarding: LineCall, trip: u32, least: u32): void {
    const isOfUse = u32(best > least) & u32(earliestTrips.get(job.indexOf(boarding)) > searchNumber + trip);
    const step = Steps.draft(Kind.Riding, after);
    step.boarding = boarding;
    step.call = boarding;
    step.trip = trip;
    Steps.queueIf(isOfUse, step, least);
  }

  /** Rides on for as long as that is due, and queues the rest. */
  @inline static ride(job: LoadingJob, riding: Step): void {
    const number = searchNumber;
    const trip = riding.trip;
    let call = riding.call;
    let cell = call.cell(trip);
    // Once a trip has room to its end, no later one can do better.
    if (riders >= 0 && call === riding.boarding && job.room(cell).ahead < riders) {
      const onward = call.hop + Bound.at(bounds, call.next.stop).least;
      Search.waitFor(job, riding.after, call, trip + 1, call.departures.get(trip + 1) - leave + onward);
    }
    for (let index = job.indexOf(call); earliestTrips.get(index) > number + trip; index++) {
      if (riders < 0 || job.room(cell).ahead >= riders) earliestTrips.set(index, number + trip);
      else if (job.room(cell).here < riders) break;

      call = call.next;
      const stop = call.stop;
      const time = job.arrivals.get(++cell) - leave;
      const bound = Bound.at(bounds, stop);
      if (time + bound.alighting < best && call.letsOff && alighted.get(stop) > number + time) {
        alighted.set(stop, number + time);
        const step = Steps.make(Kind.Alighted, riding.after);
        step.stop = stop;
        step.time = time;
        step.boarding = riding.boarding;
        step.trip = trip;
        step.call = call;
        Steps.queue(step, time + bound.alighting);
        const arrival = time + <u32>load<u16>(egress + stop * 2);
        if (arrival < best) {
          best = arrival;
          lastAlighting = step;
        }
      }
      if (call.isLast) break;
      const least = time + call.hop + Bound.at(bounds, call.next.stop).least;
      if (least >= best) break;
      if (least < due) continue;
      riding.call = call;
      Steps.queue(riding, least);
      break;
    }
  }
}

/** Sets `best` and `lastAlighting`. The party's walks must be marked in `egress`. */
export function search(job: LoadingJob, party: Party, needsRoom: bool): void {
  nextSearch();
  clearSteps();
  bounds = boundsOf(job, party.goal);
  leave = party.leave;
  riders = needsRoom ? party.riders : -1;
  best = party.onFoot;
  lastAlighting = changetype<Step>(0);
  Search.walk(job.stopsOfPlace.first(party.from), job.stopsOfPlace.end(party.from), 0, changetype<Step>(0));
  for (let step = Steps.take(best); changetype<usize>(step); step = Steps.take(best)) {
    if (step.kind === Kind.Riding) {
      Search.ride(job, step);
    } else if (step.kind === Kind.Ready) {
      if (<u32>load<u16>(ready + step.stop * 2) === step.time) Search.findTrips(job, step);
    } else if (alighted.get(step.stop) === searchNumber + step.time) {
      Search.walk(job.changes.first(step.stop), job.changes.end(step.stop), step.time, step);
    }
  }
}
