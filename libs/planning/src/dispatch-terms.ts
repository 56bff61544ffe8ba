import type { DispatchTerms } from '#dispatch';
import type { BusChanges, Plan } from '#events';
import type { PlanningSettings } from '#settings';
import type { EpochSeconds, TimeWindow } from '#time';
import { digest } from '#values';
import { WIND_DOWN, type Phase } from './phases.js';
import type { PhaseDesign } from './stored-design.js';

/** Equal where the same things are closed under the same settings. */
export function basisOf(settings: PlanningSettings, phase: Phase): string {
  const closed = phase.outages.map(({ feed, routeIds, closedStations, cuts, directionId, trips }) =>
    digest([feed, routeIds, closedStations, cuts, directionId, trips], 10),
  );
  return digest([closed.sort(), settings.method, settings.limits, settings.bus], 10);
}

/** Until when two lists of spans say the same, from `now` on. */
function agreeUntil(a: readonly TimeWindow[], b: readonly TimeWindow[], now: EpochSeconds): EpochSeconds {
  const [left, right] = [a, b].map((spans) =>
    spans.filter(({ until }) => until > now).flatMap(({ from, until }) => [Math.max(from, now), until]),
  );
  const differs = left.findIndex((edge, i) => edge !== right[i]);
  return differs < 0 ? (left.at(-1) ?? now) : Math.min(left[differs], right[differs] ?? Infinity);
}

/** What dispatch needs to know of the time and of the plan in force. */
export class Handover {
  readonly sparesFrom: EpochSeconds;
  private readonly sparesOut: number;
  private readonly notice: EpochSeconds;

  constructor(
    private readonly settings: PlanningSettings,
    private readonly now: EpochSeconds,
    previous: Plan | undefined,
  ) {
    const called = previous && previous.buses.added.length > 0 ? previous : undefined;
    const enough = called && called.extraBusesAllowed >= settings.limits.extraBuses;
    this.sparesFrom = enough ? called.design.sparesFrom : now + settings.bus.calloutSeconds;
    this.sparesOut = called && called.design.sparesFrom <= now ? called.extraBusesAllowed : 0;
    this.notice = now + settings.bus.noticeSeconds;
  }

  /** Trips that leave before this time are not changed. */
  get earliest(): EpochSeconds {
    return this.notice;
  }

  /** Until when the trips of an unchanged design stand, so that rolling a plan forward only adds to it. */
  unchangedUntil(phase: Phase, stored: PhaseDesign): EpochSeconds {
    return stored.basis === basisOf(this.settings, phase)
      ? agreeUntil(stored.spans, phase.spans, this.notice) - WIND_DOWN
      : this.notice;
  }

  terms(spans: readonly TimeWindow[], previous: BusChanges | undefined, frozenUntil = this.notice): DispatchTerms {
    const { limits } = this.settings;
    const frozen = Math.max(this.notice, frozenUntil);
    // Trips that stand past the call-out may be on spare buses, which must not pass for the timetable's.
    const usesSpares = frozen > this.sparesFrom && Boolean(previous?.added.length);
    return {
      spans,
      now: this.now,
      frozenUntil: frozen,
      previous,
      keepOperators: limits.keepOperators,
      spareBuses: limits.extraBuses,
      sparesOut: usesSpares ? Math.max(this.sparesOut, limits.extraBuses) : this.sparesOut,
      sparesFrom: this.sparesFrom,
      addedKilometres: limits.allowAddedKilometres,
    };
  }

  /** For a phase that follows another of the same plan, whose trips stand until it begins. */
  following(spans: readonly TimeWindow[], before: BusChanges): DispatchTerms {
    return { ...this.terms(spans, before, spans[0].from), sparesStay: true };
  }
}
