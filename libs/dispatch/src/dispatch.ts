import type { BusChanges } from '#events';
import { runKey, type RouteIndex, type ScheduledRun } from '#schedule';
import { HOUR, MINUTE, type EpochSeconds, type TimeWindow } from '#time';
import { groupBy } from '#values';
import { within } from './additions.js';
import { Depot, type Allowance, type Fleet } from './depot.js';
import { operatorOf, touchedRoutes, type Design } from './design.js';
import type { Driving } from './driving.js';
import { EmptyRunning } from './empty-running.js';
import { keptOf, type Kept } from './kept.js';
import { respace } from './respace.js';
import { Slots } from './slots.js';
import type { Working } from './working.js';

export interface DispatchTerms extends Allowance {
  /** The times at which trains are missing, in order. */
  readonly spans: readonly TimeWindow[];
  readonly now: EpochSeconds;
  /** Trips that leave before this stay as the timetable or `previous` has them. */
  readonly frozenUntil: EpochSeconds;
  readonly previous?: BusChanges;
  /** False lets one operator's buses run another's trips. */
  readonly keepOperators: boolean;
  /** True leaves each operator the spare buses that its standing trips use, and shares out only the rest. */
  readonly sparesStay?: boolean;
}

/** The trips of the lines that a plan touches, from a little before it starts until the buses are back on their timetable. */
export interface Roster {
  readonly scheduled: readonly ScheduledRun[];
  readonly workings: readonly Working[];
  readonly empty: EmptyRunning;
  /** By operator. */
  readonly fleets: readonly Fleet[];
}

const LOOK_BACK = 45 * MINUTE;
const HAND_BACK = 2 * HOUR;
const HAND_BACK_STEP = 15 * MINUTE;

export function depotOf(driving: Driving, terms: DispatchTerms, route: RouteIndex): string {
  return terms.keepOperators ? operatorOf(driving.timetable.routes[route]) : 'all';
}

/** Whole buses: first those that an operator holds already, then each to the operator that is shortest of them. */
function shareOut(spareBuses: number, wanted: readonly number[], held: readonly number[]): number[] {
  const given = wanted.map(() => 0);
  for (let bus = 0; bus < spareBuses && wanted.length; bus++) {
    const claims = held.some((buses, i) => buses > given[i]) ? held : wanted;
    const short = claims.map((buses, i) => buses - given[i]);
    given[short.indexOf(Math.max(...short))]++;
  }
  return given;
}

function rosterWith(driving: Driving, design: Design, terms: DispatchTerms, kept: Kept): Roster & { fits: boolean } {
  const starts = [...terms.spans.map(({ from }) => from), ...[...kept.workings, ...kept.settled].map(({ start }) => start)];
  if (starts.length === 0) return { scheduled: [], workings: [], empty: new EmptyRunning(driving, []), fleets: [], fits: true };
  const range = {
    from: Math.max(terms.now, starts.reduce((a, b) => Math.min(a, b)) - HOUR) - LOOK_BACK,
    until: Math.max(terms.frozenUntil, ...terms.spans.map(({ until }) => until)) + HAND_BACK,
  };
  const routes = new Set([...touchedRoutes(design), ...kept.settled.map((run) => run.pattern.route)]);
  const scheduled = driving.timetable.runsDuring(range, routes);
  const settled = new Set(kept.settled.map(runKey));
  const mayChange = (run: ScheduledRun): boolean => run.start >= terms.frozenUntil && within(terms.spans, run.start);
  const respaced = [...groupBy(scheduled, (run) => run.pattern.route)]
    .flatMap(([route, runs]) => respace(runs, design.frequencies.get(route) ?? 1, mayChange))
    .filter((working) => !settled.has(runKey(working.scheduled ?? working.copyOf!)));

  const empty = new EmptyRunning(driving, scheduled);
  const slots = new Slots(range);
  const when = { spans: terms.spans, notBefore: terms.frozenUntil };
  const used = [...routes, ...design.additions.map(({ route }) => route), ...kept.workings.map(({ pattern }) => pattern.route)];
  const depots = [...new Set(used.map((route) => depotOf(driving, terms, route)))].map((name) => {
    const ours = ({ route }: { route: RouteIndex }): boolean => depotOf(driving, terms, route) === name;
    const only = <T extends Working | ScheduledRun>(runs: readonly T[]): T[] => runs.filter(({ pattern }) => ours(pattern));
    return new Depot(driving, slots, when, {
      design: { ...design, additions: design.additions.filter(ours) },
      empty,
      scheduled: only(scheduled),
      kept: only(kept.workings),
      respaced: only(respaced),
    });
  });
  const spares = shareOut(
    terms.spareBuses,
    depots.map((depot) => depot.sparesWanted),
    depots.map((depot) => (terms.sparesStay ? depot.sparesHeld : 0)),
  );
  const fitted = depots.map((depot, i) => depot.fit({ ...terms, spareBuses: spares[i] }));
  return {
    scheduled,
    workings: fitted.flatMap(({ workings }) => workings),
    empty,
    fleets: fitted.map(({ fleet }) => fleet),
    fits: fitted.every(({ fits }) => fits),
  };
}

/**
 * Turns a design into trips that the fleet can run. Where an earlier plan has sent a line's buses elsewhere, its cancellations
 * stand for as long as the buses need to get back.
 */
export function dispatch(driving: Driving, design: Design, terms: DispatchTerms): Roster {
  const { frozenUntil, previous } = terms;
  const attempt = (wait: number): Roster & { fits: boolean } => {
    const rule = { forgetBefore: terms.now - LOOK_BACK, frozenUntil, cancelledUntil: frozenUntil + wait };
    return rosterWith(driving, design, terms, keptOf(driving.timetable, previous, rule));
  };
  const prompt = attempt(0);
  if (prompt.fits || !previous?.cancelled.length) return prompt;
  for (let wait = HAND_BACK_STEP; wait <= HOUR; wait += HAND_BACK_STEP) {
    const roster = attempt(wait);
    if (roster.fits) return roster;
  }
  return prompt;
}
