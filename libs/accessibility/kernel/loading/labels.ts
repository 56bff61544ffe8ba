// What one search knows of stops and lines. Nothing is cleared between searches: each has a number, which counts down.
import { Words } from '../records';
import { claim, stopCount } from '../workspace';
import { LoadingJob } from './records';

const SEARCH_STEP: u32 = 1 << 16;
const FIRST_SEARCH: u32 = 0xfffe * SEARCH_STEP;

/** Added to a time or a trip, it makes a label that is lower than any of an earlier search. */
export let searchNumber: u32 = 0;
/** By stop, the label of the soonest alighting. */
export let alighted = changetype<Words>(0);
/** By call of a line: the label of the earliest trip that is ridden from there, and has room to its end. */
export let earliestTrips = changetype<Words>(0);
/** By group of eight stops, the search that its times in `ready` are of. */
export let readySearches = changetype<Words>(0);
/** By stop, in 16 bits: when the party can board there, and the seconds on foot from its origin and to its destination. */
export let ready: usize = 0;
export let access: usize = 0;
export let egress: usize = 0;

export function paddedStops(): u32 {
  return (stopCount + 7) & ~7;
}

export function claimLabels(job: LoadingJob): void {
  alighted = changetype<Words>(claim(stopCount * 4));
  earliestTrips = changetype<Words>(claim(job.indexOf(job.endOfCalls) * 4));
  readySearches = changetype<Words>(claim(paddedStops() / 2));
  ready = claim(paddedStops() * 2);
  access = claim(paddedStops() * 2);
  egress = claim(paddedStops() * 2);
  memory.fill(access, 0xff, paddedStops() * 2);
  memory.fill(egress, 0xff, paddedStops() * 2);
  searchNumber = 0;
}

export function nextSearch(): void {
  if (searchNumber === 0) {
    memory.fill(changetype<usize>(alighted), 0xff, ready - changetype<usize>(alighted));
    searchNumber = FIRST_SEARCH;
  }
  searchNumber -= SEARCH_STEP;
}

/** Writes the walks of a place into `access` or `egress`, or else wipes them out again. */
export function markWalks(job: LoadingJob, place: u32, seconds: usize, wipes: bool): void {
  const wipe = i16x8.splat(-(<i16>wipes));
  const walks = job.stopsOfPlace;
  for (let block = walks.first(place), end = walks.end(place); block !== end; block = block.next) {
    v128.store(seconds + block.firstStop * 2, v128.or(block.seconds, wipe));
  }
}
