import type { FleetTerms } from '#blocking';
import type { BusChanges, Plan } from '#events';
import type { PlanningSettings } from '#settings';
import { MINUTE, type EpochSeconds, type TimeWindow } from '#time';
import { digest } from '#values';
import { WIND_DOWN, type Phase } from './phases.js';
import type { PhaseDesign } from './stored-design.js';

/** A change stays in the plan for this long after it should have ended, since its bus may be late. */
const REMEMBERED = 15 * MINUTE;

/** Equal where the same things are closed under the same settings. */
export function basisOf(settings: PlanningSettings, phase: Phase): string {
  const closed = phase.outages.map(({ feed, routeIds, closedStations, cuts, directionId, trips }) =>
    digest([feed, routeIds, closedStations, cuts, directionId, trips], 10),
  );
  return digest([closed.sort(), settings.method, settings.limits, settings.bus, settings.search.objective], 10);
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
}

/** How much of the plan in force a new one must leave alone. */
export class Handover {
  readonly sparesFrom: EpochSeconds;
  /** Trips that leave before this time are not changed. */
  readonly earliest: EpochSeconds;

  constructor(
    private readonly settings: PlanningSettings,
    private readonly now: EpochSeconds,
    previous: Plan | undefined,
  ) {
    const areCalled = previous && previous.outcome.extraBuses > 0 && previous.outcome.extraBuses >= settings.limits.extraBuses;
    this.sparesFrom = areCalled ? previous.design.sparesFrom : now + settings.bus.calloutSeconds;
    this.earliest = now + settings.bus.noticeSeconds;
  }

  /** Until when the trips of an unchanged design stand, so that rolling a plan forward only adds to it. */
  unchangedUntil(phase: Phase, stored: PhaseDesign | undefined): EpochSeconds {
    const isUnchanged = stored?.basis === basisOf(this.settings, phase);
    return isUnchanged ? agreeUntil(stored.spans, phase.spans, this.earliest) - WIND_DOWN : this.earliest;
  }

  terms(previous: BusChanges | undefined, frozenUntil = this.earliest): Terms {
    const { now, sparesFrom } = this;
    const spareBuses = this.settings.limits.extraBuses;
    return {
      now,
      frozenUntil: Math.max(this.earliest, frozenUntil),
      previous,
      spareBuses,
      sparesFrom,
      forgetBefore: now - REMEMBERED,
    };
  }
}
