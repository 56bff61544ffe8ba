import { measureIdOf, type BusReports, type Course, type FleetTerms } from '#blocking';
import { digest } from '#digest';
import type { BusChanges, StoredDesign } from '#events';
import type { Timetable } from '#schedule';
import type { PlanningSettings } from '#settings';
import { MINUTE, type EpochSeconds, type TimeWindow } from '#time';
import type { PlanRequest } from './model.js';
import { isSudden, WIND_DOWN, type Phase } from './phases.js';
import { designAt, restoreCourses } from './stored-design.js';

/** A change stays in the plan for this long after it should have ended, since its bus may be late. */
const REMEMBERED = 15 * MINUTE;

/** Equal where the same things are closed under the same settings, but for those that an operator can edit. */
export function basisOf(settings: PlanningSettings, phase: Phase): string {
  const closed = phase.outages.map(({ feed, routeIds, closedStations, cuts, directionId, trips }) =>
    digest([feed, routeIds, closedStations, cuts, directionId, trips], 10),
  );
  const limits = { ...settings.limits, extraBuses: undefined, protectedRoutes: undefined };
  return digest([closed.sort(), settings.method, limits, settings.bus, settings.search.objective], 10);
}

/** Until when two lists of spans say the same, from `now` on. */
function agreeUntil(a: readonly TimeWindow[], b: readonly TimeWindow[], now: EpochSeconds): EpochSeconds {
  const [left, right] = [a, b].map((spans) =>
    spans.filter(({ until }) => until > now).flatMap(({ from, until }) => [Math.max(from, now), until]),
  );
  const differs = left.findIndex((edge, i) => edge !== right[i]);
  return differs < 0 ? (left.at(-1) ?? now) : Math.min(left[differs], right[differs] ?? Infinity);
}

export interface Terms extends FleetTerms {
  /** Changes that have ended by this time are forgotten. */
  readonly forgetBefore: EpochSeconds;
  /** Equal where operators and drivers have asked for the same. */
  readonly edits: string;
}

/** What a phase takes over from the plan in force, or from the phase before it. */
export interface Inheritance {
  /**
   * With `fresh`, no driver has an order for the phase. A `roll` only adds to the end of the orders, an `edit` changes what an
   * operator or a driver asks for or cuts the orders short, and a `replan` answers other closures or settings.
   */
  readonly occasion: 'fresh' | 'roll' | 'edit' | 'replan';
  readonly terms: Terms;
  /** The courses that the search starts from. An operator has `kept` some, and `restored` some that were dropped. */
  readonly courses: readonly Course[];
  readonly kept: readonly Course[];
  readonly restored: readonly Course[];
  readonly dropped: readonly Course[];
  readonly accepted: ReadonlySet<string>;
  readonly addedSpares: number;
  /** Set where the outage outlasts the orders: the time at which they start to thin out. */
  readonly prolongsFrom?: EpochSeconds;
}

type Request = Pick<PlanRequest, 'now' | 'previous' | 'overrides' | 'accepted' | 'struck' | 'live'>;

/** How much of the plan in force a new one must leave alone. */
export class Handover {
  private readonly sparesFrom: EpochSeconds;
  /** Trips that leave before this time are not changed. */
  readonly earliest: EpochSeconds;
  private readonly edits: string;
  private readonly reports: BusReports;

  constructor(
    private readonly timetable: Timetable,
    private readonly settings: PlanningSettings,
    private readonly request: Request,
  ) {
    const {
      now,
      previous,
      overrides: { droppedMeasures = [], keptMeasures = [], busesOut = [] } = {},
      struck = [],
      live,
    } = request;
    const { extraBuses, protectedRoutes } = settings.limits;
    const areCalled = previous && previous.outcome.extraBuses > 0 && previous.outcome.extraBuses >= extraBuses;
    this.sparesFrom = areCalled ? previous.design.sparesFrom : now + settings.bus.calloutSeconds;
    this.earliest = now + settings.bus.noticeSeconds;
    this.reports = { out: busesOut, struck, live };
    const lists = [protectedRoutes, droppedMeasures, keptMeasures, busesOut, struck.map(({ bus, from }) => `${bus} ${from}`)];
    this.edits = digest([extraBuses, lists.map((list) => list.toSorted())], 10);
  }

  /** `before` is the plan of the phases before this one. */
  inheritance(phase: Phase, before?: { design: StoredDesign; buses: BusChanges }): Inheritance {
    const { timetable, settings, earliest } = this;
    const { now, previous, overrides = {}, accepted } = this.request;
    const [from, until] = [phase.spans[0].from, phase.spans[phase.spans.length - 1].until];
    const basis = basisOf(settings, phase);
    const ordered = previous && designAt(previous.design, from);
    // A later phase goes on from the one before it where some outage does, unless drivers have a design for it already.
    const carried = before?.design.spans.some((span) => span.until > from) ? before.design : undefined;
    const start = before && ordered?.basis !== basis ? carried : ordered;

    const idOf = (course: Course): string => measureIdOf(timetable, course);
    const named =
      (ids: readonly string[] = []) =>
      (course: Course): boolean =>
        ids.includes(idOf(course));
    const wereDropped = restoreCourses(timetable, start?.dropped);
    const all = [...restoreCourses(timetable, start).filter((course) => !named(wereDropped.map(idOf))(course)), ...wereDropped];
    const dropped = all.filter(named(overrides.droppedMeasures));
    const courses = all.filter((course) => !dropped.includes(course));

    // A first plan is still to be searched, and the paper's extensions cannot be read back from their trips.
    const isSettled = start?.basis === basis && (before !== undefined || previous?.stage !== 'first');
    const orderedUntil = start?.spans.at(-1)?.until ?? Infinity;
    const isEdited = !before && (previous?.design.edits !== this.edits || (all.length > 0 && until <= orderedUntil));
    const canEdit = isSettled && all.length > 0 && settings.method !== 'paper';
    const occasion = isSettled && !isEdited ? 'roll' : canEdit ? 'edit' : before || !previous ? 'fresh' : 'replan';
    const standsUntil = occasion === 'roll' ? agreeUntil(start!.spans, phase.spans, earliest) - WIND_DOWN : earliest;
    const keepsOrders = occasion === 'edit' || (occasion === 'replan' && all.length > 0 && isSudden(phase, now));
    return {
      occasion,
      terms: { ...this.terms((before ?? previous)?.buses, before ? from : standsUntil), keepsOrders },
      courses,
      kept: courses.filter(named(overrides.keptMeasures)),
      restored: courses.filter((course) => wereDropped.includes(course)),
      dropped,
      accepted: new Set(accepted),
      addedSpares: Math.max(0, settings.limits.extraBuses - (previous?.extraBusesAllowed ?? 0)),
      prolongsFrom: orderedUntil < until ? Math.max(earliest, orderedUntil - WIND_DOWN) : undefined,
    };
  }

  terms(previous: BusChanges | undefined, frozenUntil = this.earliest): Terms {
    const { now } = this.request;
    return {
      ...this.reports,
      now,
      frozenUntil: Math.max(this.earliest, frozenUntil),
      previous,
      spareBuses: this.settings.limits.extraBuses,
      sparesFrom: this.sparesFrom,
      forgetBefore: now - REMEMBERED,
      edits: this.edits,
    };
  }
}
