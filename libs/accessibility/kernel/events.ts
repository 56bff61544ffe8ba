// A timetable as both scans read it: its calls in order of time, and the boardings that each alighting leads to.
import { Event, Walks, Words } from './records';
import { NEVER } from './row';
import { claimWords, stopCount } from './workspace';

const EVENTS_IN_A_TASK: u32 = 32768;

@unmanaged
export class Events {
  /** In order of time. */
  firstEvent: Event;
  endOfEvents: Event;
  /** The 16-bit time of every boarding, by stop and then in order. Each stop's list ends with NEVER. */
  boardingTimes: usize;
  /** For each stop, where its boardings begin; and the count of all. */
  boardingStarts: Words;
  /** Each boarding's place in the order of time. Its row lies there, which keeps the rows in use close together. */
  boardingTurns: Words;
  /** By turn, from 1: that of the next boarding at the same stop, or 0. */
  laterTurns: Words;
  /** From each place at which riders alight. */
  changes: Walks;
  /** For each event, where its part of `changeTurns` begins; and the count of all. */
  changeStarts: Words;
  /** For each change from each event, the turn of the first boarding that it catches, or 0. */
  changeTurns: Words;
  runCount: u32;
}

export class Boardings {
  /** Compares eight times at once, which nearly always settles it without a loop to mispredict. */
  @inline static firstAtOrAfter(times: usize, from: u32, time: u32): u32 {
    const wanted = i16x8.splat(<i16>min<u32>(time, NEVER));
    let boarding = from;
    let late = i16x8.bitmask(i16x8.ge_u(v128.load(times + boarding * 2), wanted));
    while (!late) {
      boarding += 8;
      late = i16x8.bitmask(i16x8.ge_u(v128.load(times + boarding * 2), wanted));
    }
    return boarding + ctz(late);
  }
}

/** Fills `changeTurns`. Looking a boarding up misses the processor's cache, so it is done once for all scans. */
export function findChanges(job: Events, task: u32): void {
  const times = job.boardingTimes;
  let event = changetype<Event>(changetype<usize>(job.firstEvent) + task * EVENTS_IN_A_TASK * offsetof<Event>());
  // By stop, a boarding that is no later than the first still to come.
  const cursors = claimWords(stopCount);
  for (let stop: u32 = 0; stop < stopCount; stop++) {
    cursors.set(stop, Boardings.firstAtOrAfter(times, job.boardingStarts.get(stop), event.time));
  }
  let at = job.changeStarts.get(task * EVENTS_IN_A_TASK);
  for (let left = EVENTS_IN_A_TASK; left > 0 && event !== job.endOfEvents; left--, event = event.next) {
    if (event.takesOn) cursors.set(event.stop, cursors.get(event.stop) + 1);
    if (!event.letsOff) continue;
    for (let walk = job.changes.first(event.place), end = job.changes.end(event.place); walk !== end; walk = walk.next) {
      // A change takes at least a second, so the order of events within one second does not matter.
      const boarding = Boardings.firstAtOrAfter(times, cursors.get(walk.to), <u32>event.time + max(walk.seconds, 1));
      job.changeTurns.set(at++, job.boardingTurns.get(boarding));
    }
  }
}
