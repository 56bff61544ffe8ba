import type { Block, BusChanges, Duty, NewTrip, RunRef } from '#events';
import { endOf, runKey, type ScheduledRun } from '#schedule';
import { groupBy } from '#values';
import { chain } from './chain.js';
import { firstStop, lastStop } from './course.js';
import { depotOf, type DispatchTerms, type Roster } from './dispatch.js';
import type { Driving } from './driving.js';
import { NewTrips } from './new-trip.js';
import { Shapes } from './shapes.js';
import { kindOf, type Working } from './working.js';

const NO_BUS_CHANGES: BusChanges = { cancelled: [], retimed: [], added: [], shapes: [], blocks: [], scheduledBuses: 0 };

function refOf(driving: Driving, run: ScheduledRun): RunRef {
  const { feed, id: routeId } = driving.timetable.routes[run.pattern.route];
  return {
    feed,
    routeId,
    tripId: run.trip.id,
    serviceDate: run.serviceDate,
    startTime: run.startTime,
    start: run.start,
    end: endOf(run),
  };
}

function dutyOf(driving: Driving, working: Working, trip: NewTrip | undefined): Omit<Duty, 'deadhead'> {
  const { routes, stops } = driving.timetable;
  const { feed, id: routeId } = routes[working.pattern.route];
  return {
    kind: kindOf(working),
    feed,
    routeId,
    tripId: trip?.id ?? working.scheduled!.trip.id,
    fromStopId: stops[firstStop(working)].id,
    toStopId: stops[lastStop(working)].id,
    start: working.start,
    end: endOf(working),
  };
}

/** A bus keeps the trips and the number that the plan before gave it, where it can. */
function blocksOf(driving: Driving, roster: Roster, terms: DispatchTerms, trips: ReadonlyMap<Working, NewTrip>): Block[] {
  const keyOf = ({ feed, tripId, start }: Omit<Duty, 'deadhead'>): string => `${feed}\n${tripId}\n${start}`;
  const earlier = new Map(terms.previous?.blocks.flatMap(({ id, duties }) => duties.map((duty) => [keyOf(duty), id])));
  const busOf = (working: Working): string | undefined =>
    terms.previous && earlier.get(keyOf(dutyOf(driving, working, trips.get(working))));
  const labelOf = (working: Working): string | undefined => {
    const blockId = working.scheduled?.trip.blockId;
    return busOf(working) ?? (blockId && `timetable ${blockId}`);
  };
  const hints = { labelOf, settledUntil: terms.previous ? Math.min(terms.frozenUntil, terms.now) : -Infinity };
  const chains = [...groupBy(roster.workings, ({ pattern }) => depotOf(driving, terms, pattern.route))].flatMap(
    ([operator, workings]) => chain(roster.empty, workings, hints).map((block) => ({ operator, block })),
  );
  const taken = new Set<string>();
  const claim = (id: string | undefined): string | undefined => (id && !taken.has(id) && taken.add(id) ? id : undefined);
  const inherited = chains.map(({ block }) => claim(busOf(block[0])));
  let number = 0;
  return chains.map(({ operator, block }, i) => {
    let id = inherited[i];
    while (!id) id = claim(`bus-${++number}`);
    return {
      id,
      operator,
      duties: block.map((working, k) => ({
        ...dutyOf(driving, working, trips.get(working)),
        deadhead: k ? roster.empty.seconds(lastStop(block[k - 1]), firstStop(working)) : 0,
      })),
    };
  });
}

/** A roster as it is published: what differs from the timetable, and each bus's block. */
export function busChangesOf(driving: Driving, roster: Roster, terms: DispatchTerms): BusChanges {
  const [shapes, writer] = [new Shapes(driving), new NewTrips(driving)];
  const byStart = roster.workings.toSorted((a, b) => a.start - b.start);
  const trips = new Map(
    byStart.filter((w) => kindOf(w) === 'new').map((w) => [w, writer.of(w, w.published ? undefined : shapes.idOf(w))] as const),
  );
  const workingOf = new Map(
    byStart.flatMap((working) => (working.scheduled ? [[runKey(working.scheduled), working] as const] : [])),
  );
  const [cancelled, retimed]: [BusChanges['cancelled'], BusChanges['retimed']] = [[], []];
  for (const run of roster.scheduled) {
    const working = workingOf.get(runKey(run));
    if (!working) cancelled.push(refOf(driving, run));
    else if (trips.has(working)) cancelled.push({ ...refOf(driving, run), replacedBy: trips.get(working)!.id });
    else if (working.start !== run.start) retimed.push({ ...refOf(driving, run), delay: working.start - run.start });
  }
  if (trips.size + cancelled.length + retimed.length === 0) return NO_BUS_CHANGES;
  const added = [...trips.values()];
  const known = new Map([...(terms.previous?.shapes ?? []), ...shapes.all].map((shape) => [shape.id, shape]));
  return {
    cancelled,
    retimed,
    added,
    shapes: [...new Set(added.map(({ shapeId }) => shapeId))].flatMap((id) => known.get(id ?? '') ?? []),
    blocks: blocksOf(driving, roster, terms, trips),
    scheduledBuses: roster.fleets.reduce((sum, { scheduled }) => sum + scheduled, 0),
  };
}
