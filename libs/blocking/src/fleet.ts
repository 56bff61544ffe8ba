import type { BusChanges } from '#events';
import type { RunningTimes } from '#running-times';
import { endOf, type ScheduledRun } from '#schedule';
import { HOUR, type EpochSeconds } from '#time';
import { EarlierOrders, spareNamed, type OrderedTrip } from './earlier-orders.js';
import { asScheduled, durationOf, firstStop, kindOf, lastStop, operatorOf } from './model.js';
import type { Bus, BusTrip, Position, Spell, Vehicle } from './model.js';
import { Reports, type BusReports } from './reports.js';
import { spellsOf } from './vehicles.js';

export interface FleetTerms extends BusReports {
  readonly now: EpochSeconds;
  /** A trip stands if it leaves before this time, or if its bus must set out for it by then. */
  readonly frozenUntil: EpochSeconds;
  /** The plan that the drivers have. */
  readonly previous?: BusChanges;
  /** Set where each bus that is given another order needs a call on the radio. */
  readonly keepsOrders?: boolean;
  readonly spareBuses: number;
  /** When a spare that is not out yet can start. */
  readonly sparesFrom: EpochSeconds;
}

export interface Fleet {
  readonly buses: readonly Bus[];
  /** For each bus, the trips of its earlier orders that could still be changed. */
  readonly pending: ReadonlyMap<Bus, readonly BusTrip[]>;
}

/** When a bus can leave again after a trip: a driver rests longer after new work. */
export function restedAfter(times: RunningTimes, trip: BusTrip): EpochSeconds {
  const endsAsScheduled = trip.scheduled && lastStop(trip) === lastStop(trip.scheduled);
  const newWork = endsAsScheduled ? 0 : durationOf(trip) - (trip.scheduled ? durationOf(trip.scheduled) : 0);
  return endOf(trip) + times.recovery(newWork);
}

/** How many of a day's trips stand. A late trip that only follows from one that stands does too, for an hour unless orders are kept. */
function standingCount(times: RunningTimes, day: readonly OrderedTrip[], { frozenUntil, keepsOrders }: FleetTerms): number {
  const isUnderWay = ({ start, scheduled, deadhead }: OrderedTrip): boolean =>
    Math.min(start - deadhead, scheduled?.start ?? Infinity) < frozenUntil;
  let count = day.findLastIndex(isUnderWay) + 1;
  const mustBeLate = (trip: OrderedTrip): boolean =>
    kindOf(trip) === 'retimed' &&
    (keepsOrders === true || trip.start < frozenUntil + HOUR) &&
    trip.scheduled!.start < restedAfter(times, day[count - 1]) + trip.deadhead;
  while (count > 0 && count < day.length && mustBeLate(day[count])) count++;
  return count;
}

/** The trips that a struck bus still makes as ordered, and the time from which it follows its block instead. */
function struckDay(day: readonly BusTrip[], from: EpochSeconds): [trips: readonly BusTrip[], frozenUntil: EpochSeconds] {
  const isVoid = (trip: BusTrip): boolean => (kindOf(trip) === 'scheduled' ? trip.start >= from : endOf(trip) > from);
  const trips = day.some(isVoid) ? day.slice(0, day.findIndex(isVoid)) : day;
  return [trips, trips.length > 0 ? Math.min(from, endOf(trips[trips.length - 1])) : 0];
}

type Whereabouts = Omit<Bus, 'isOffered'>;

function scheduledBus(
  times: RunningTimes,
  vehicle: Vehicle,
  trips: readonly BusTrip[],
  frozenUntil: EpochSeconds,
  delays: NonNullable<Spell['delays']>,
): Whereabouts {
  const last = trips.at(-1);
  const made = new Set(trips.map(({ scheduled }) => scheduled));
  const lastOwn = vehicle.trips.findLastIndex((run) => made.has(run));
  const missed = vehicle.trips.slice(0, lastOwn + 1).filter((run) => !made.has(run));
  const ahead = new Set(vehicle.trips.slice(lastOwn + 1));
  // The agency's own link from one trip to the next is taken to work.
  const isOnItsBlock =
    !last || (last.scheduled && lastStop(last) === lastStop(last.scheduled) && endOf(last) === endOf(last.scheduled));
  const spells = spellsOf(vehicle.trips, times.bus.longestPauseSeconds).flatMap((all): Spell[] => {
    const isOut = last && endOf(last) > all[0].start;
    const position: Required<Position> = isOut
      ? { stop: lastStop(last), time: Math.max(frozenUntil, restedAfter(times, last)) }
      : { stop: firstStop(all[0]), time: Math.max(frozenUntil, all[0].start) };
    const canMake = (run: ScheduledRun): boolean =>
      run.start >= frozenUntil &&
      ((isOnItsBlock && run === vehicle.trips[lastOwn + 1]) ||
        position.time + times.deadhead(position.stop, firstStop(run), run.start) <= run.start);
    const open = all.filter((run) => ahead.has(run));
    const first = open.findIndex(canMake);
    missed.push(...open.splice(0, first < 0 ? open.length : first));
    const dutyUntil = endOf(all[all.length - 1]) + times.bus.overtimeSeconds;
    // Being late keeps a bus from new work, but costs it no trip of its own.
    const late = isOut && last.scheduled ? (delays.get(last.scheduled) ?? 0) : 0;
    const free = late > 0 ? { ...position, time: Math.max(frozenUntil, restedAfter(times, last!) + late) } : position;
    const spell = { vehicle, operator: vehicle.operator, position: free, trips: open, dutyUntil };
    return dutyUntil > frozenUntil ? [delays.size > 0 ? { ...spell, delays } : spell] : [];
  });
  return { vehicle, trips, missed, spells };
}

function spareBus(times: RunningTimes, vehicle: Vehicle, trips: readonly BusTrip[], terms: FleetTerms): Whereabouts {
  const last = trips.at(-1);
  const time = Math.max(terms.frozenUntil, last ? restedAfter(times, last) : terms.sparesFrom);
  const operator = last && operatorOf(times.timetable.routes[last.pattern.route]);
  const spell = { vehicle, operator, position: { stop: last && lastStop(last), time }, trips: [], dutyUntil: Infinity };
  return { vehicle, trips, missed: [], spells: [spell] };
}

/** Every bus as a new plan finds it: where the timetable or its earlier orders leave it, and what it can still make of its block. */
export function fleetOf(times: RunningTimes, vehicles: readonly Vehicle[], terms: FleetTerms): Fleet {
  const earlier = new EarlierOrders(times.timetable, vehicles, terms.previous, terms.now, terms.frozenUntil);
  const allowed = Array.from({ length: terms.spareBuses }, (_, i) => `spare-${i + 1}`);
  const spares = [...new Set([...allowed, ...earlier.spares.keys()])].map((name) => earlier.spares.get(name) ?? spareNamed(name));
  const pending = new Map<Bus, BusTrip[]>();
  const reports = new Reports(times.timetable, terms, terms.now);
  const buses = [...vehicles, ...spares].map((vehicle): Bus => {
    const day = earlier.findDay(vehicle);
    const struckFrom = reports.findStruckFrom(vehicle);
    const [standing, frozenUntil] = !day
      ? [vehicle.trips.filter(({ start }) => start < terms.frozenUntil).map(asScheduled), terms.frozenUntil]
      : struckFrom === undefined
        ? [day.slice(0, standingCount(times, day, terms)), terms.frozenUntil]
        : struckDay(day, struckFrom);
    const isSpare = vehicle.kind === 'spare';
    const whereabouts = isSpare
      ? spareBus(times, vehicle, standing, terms)
      : scheduledBus(times, vehicle, standing, frozenUntil, reports.delaysOf(vehicle, times.recovery(0)));
    // The feeds find a bus that has an order missing from its own trips, so only the dispatcher's word counts against it.
    const isFit = isSpare ? allowed.includes(vehicle.name) : day !== undefined || !reports.isUnfit(vehicle);
    const bus = { ...whereabouts, isOffered: isFit && !reports.isOut(vehicle) };
    if (day) pending.set(bus, day.slice(standing.length));
    return bus;
  });
  return { buses, pending };
}
