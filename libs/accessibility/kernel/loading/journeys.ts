// Traces each party's journey back from its last alighting.
import { transfers } from '../workspace';
import { Crowd, Entry } from './crowd';
import { arrivals, lastAlightings } from './lanes';
import { Batch, JourneysJob, Moment, Party } from './records';
import { alighted, lastAlightingAt, scan } from './scan';

const NONE: u32 = u32.MAX_VALUE;

/** Of the calls from `first` up to `end`, the nearest at which the party can catch the run on foot from its origin. */
function callOnFoot(job: JourneysJob, party: Party, first: u32, end: u32): u32 {
  let nearest = NONE;
  let least = job.pace.accessMetres;
  for (let call = first; call < end; call++) {
    const departure = job.moment(job.departureOfCall.get(call));
    if (!departure.takesOn) continue;
    const metres = job.metres(party.from, departure.stop);
    if (metres > least || party.leave + job.walkSeconds(metres) > departure.time) continue;
    least = metres;
    nearest = call;
  }
  return nearest;
}

/** The alighting that brings the lane to the stop of this boarding soonest. */
function changeBefore(boarding: Moment, lane: u32): Entry {
  let best = changetype<Entry>(0);
  let soonest = NONE;
  for (let walk = transfers.first(boarding.stop), end = transfers.end(boarding.stop); walk !== end; walk = walk.next) {
    if (!Crowd.at(alighted, walk.to).has(lane)) continue;
    const alighting = changetype<Entry>(lastAlightingAt.get(walk.to)).latestWith(lane);
    const ready = alighting.time + max(walk.seconds, 1);
    if (ready >= soonest) continue;
    soonest = ready;
    best = alighting;
  }
  return best;
}

/** The quickest journey with room for each party of one batch. No party takes room from another. */
export function journeys(job: JourneysJob, task: u32): void {
  const batch = changetype<Batch>(job.batches.get(task));
  scan(job, batch);
  let legs: u32 = 0;
  for (let lane: u32 = 0; lane < batch.count; lane++) {
    const party = job.party(batch.parties.get(lane));
    for (let alighting = changetype<Entry>(lastAlightings.get(lane)); changetype<usize>(alighting); legs++) {
      if (legs === batch.mostLegs) unreachable();
      const boarding = job.moment(alighting.lastBoarding.latestWith(lane).moment);
      const last = job.moment(alighting.moment).call;
      const onFoot = callOnFoot(job, party, boarding.call, last);
      batch.legs.set(legs * 2, onFoot === NONE ? boarding.call : onFoot);
      batch.legs.set(legs * 2 + 1, last);
      alighting = onFoot === NONE ? changeBefore(boarding, lane) : changetype<Entry>(0);
    }
    batch.results.set(lane * 2, arrivals.get(lane) - party.leave);
    batch.results.set(lane * 2 + 1, legs);
  }
}
