import { busChangesOf, dispatch, NO_CHANGE, type Design } from '#dispatch';
import type { BusChanges, Outage, Plan, TileReport } from '#events';
import { InputError } from '#files';
import type { Network } from '#network';
import { outageFromClosure, railChanges, railLines, type RailLine } from '#outages';
import { isNamed } from '#redesign';
import { requireCalendar, servedStops, type Stop } from '#schedule';
import type { PlanningSettings } from '#settings';
import { formatLocal, MINUTE, type EpochSeconds, type TimeWindow } from '#time';
import { digest } from '#values';
import { Area, studyAreaOf } from './area.js';
import { USUAL_KMH } from './bus-speed.js';
import { closedStops } from './closed-stops.js';
import { basisOf, Handover } from './dispatch-terms.js';
import { finalEffort, firstEffort } from './efforts.js';
import { Peak, withChanges } from './peak.js';
import { PlanningCancelled, type PlanHooks, type PlanRequest, type PlanResult } from './model.js';
import { longestOf, peakOfPhase, peakWithin, phasesOf, windowOfPhase, type Phase } from './phases.js';
import { idlePlan } from './report/idle-plan.js';
import { joined, type PhasePlan } from './report/joined.js';
import { planOf, tileReports, type Heading } from './report/plan.js';
import { calendarWarnings } from './report/warnings.js';
import { respond, type Brief } from './respond.js';
import { drivingOf, Situation } from './situation.js';
import { designAt, restoreDesign } from './stored-design.js';

/** Only the longest phase gets the whole search, so that a plan of many phases still comes soon. */
const SHORTER_PHASE_EFFORT = 0.4;

function withOverrides(settings: PlanningSettings, { method = settings.method, overrides = {} }: PlanRequest): PlanningSettings {
  const { extraBuses = settings.limits.extraBuses, protectedRoutes = [] } = overrides;
  const limits = {
    ...settings.limits,
    extraBuses,
    protectedRoutes: [...new Set([...settings.limits.protectedRoutes, ...protectedRoutes])],
  };
  return { ...settings, method, limits };
}

/** A name that matches no route would silently leave a line unprotected. */
function requireNamedRoutes({ timetable }: Network, { bus, limits }: PlanningSettings): void {
  const routes = timetable.routes.filter(({ mode }) => mode === 'bus');
  for (const name of [...limits.protectedRoutes, ...(bus.shuttleRoute === undefined ? [] : [bus.shuttleRoute])]) {
    if (routes.some((route) => isNamed(route, name))) continue;
    const meant = routes.find((route) => route.name === name);
    const hint = meant
      ? `Line ${meant.name} has the route id "${meant.id}".`
      : `Route ids look like ${routes
          .slice(0, 5)
          .map(({ id }) => `"${id}"`)
          .join(', ')}.`;
    throw new InputError(`No bus route has the id "${name}". ${hint}`);
  }
}

/** Plans for one network, one request at a time. It holds threads and memory until it is closed. */
export class Planner {
  private readonly stops: readonly Stop[];
  private area?: Area;
  private peak?: Peak;

  constructor(
    private readonly network: Network,
    private readonly settings: PlanningSettings,
  ) {
    requireNamedRoutes(network, settings);
    this.stops = servedStops(network.timetable);
  }

  /** Works out the normal network for an outage that would start now, so that an alert need not wait for it. */
  prepare(now: EpochSeconds): void {
    const from = now + this.settings.bus.noticeSeconds;
    const peak = this.peakOf(
      [],
      peakWithin(this.network.timetable, [{ from, until: now + this.settings.horizonMinutes * MINUTE }]),
    );
    if (!peak) return;
    const { area } = peak;
    for (const tiling of [area.whole, area.sample(firstEffort(area).tiles), area.sample(finalEffort(area, 1).tiles)])
      peak.normalOn(tiling);
    void peak.normalOnTimetable;
  }

  /** Plans for a made-up closure as far as the first plan, so that the code is compiled by the time that a real one comes. */
  async rehearse(now: EpochSeconds): Promise<void> {
    const { timetable } = this.network;
    const { area } = this;
    const inArea = (line: RailLine): number => line.stations.filter((station) => area?.holds(station)).length;
    const [line] = railLines(timetable).sort((a, b) => inArea(b) - inArea(a));
    if (!line || inArea(line) === 0) return;
    const outages = [outageFromClosure(timetable, { feed: line.route.feed, routeId: line.route.id }, { start: now })];
    const window = { from: now, until: now + this.settings.horizonMinutes * MINUTE };
    let steps = 0;
    // The second step is the one after the first plan.
    const hooks = { onFirstPlan: () => undefined, onProgress: () => void steps++, isCancelled: () => steps >= 2 };
    await this.plan({ outages, window, now }, hooks).catch((error: unknown) => {
      if (!(error instanceof PlanningCancelled)) throw error;
    });
  }

  async plan(request: PlanRequest, hooks: PlanHooks = {}): Promise<PlanResult> {
    const settings = withOverrides(this.settings, request);
    requireNamedRoutes(this.network, settings);
    const { previous, window } = request;
    if (request.outages.length > 0) requireCalendar(this.network.timetable, window);
    const heading = this.headingOf(settings, request);
    const handover = new Handover(settings, request.now, previous);
    const ahead = { from: Math.max(window.from, handover.earliest), until: window.until };
    const phases =
      ahead.from < ahead.until
        ? phasesOf(this.network.timetable, request.outages, ahead, settings.shortestOutageMinutes * MINUTE)
        : [];
    if (phases.length === 0) {
      const reason = `No bus is changed: no outage of known extent that lasts ${settings.shortestOutageMinutes} minutes or more takes a train away in this time.`;
      const warnings = calendarWarnings(this.network.timetable, window);
      return { plan: idlePlan(heading, 'final', reason, this.windDown(handover, previous), warnings), overran: false };
    }

    const deadline = performance.now() + settings.search.deadlineSeconds * 1000;
    let overran = false;
    const mustStop = (): boolean => {
      if (hooks.isCancelled?.()) throw new PlanningCancelled('A newer request has replaced this one.');
      return (overran ||= performance.now() > deadline);
    };
    const onProgress = (step: string): void => {
      hooks.onProgress?.(step);
      mustStop();
    };
    const main = longestOf(phases);
    const planned: PhasePlan[] = [];
    for (const phase of phases) {
      const before = planned.at(-1)?.plan;
      const isFirst = !before;
      onProgress(
        isFirst ? 'Working out who loses their reach' : `Planning from ${formatLocal(phase.spans[0].from, heading.timeZone)}`,
      );
      const situation = this.situationOf(settings, phase);
      try {
        const ordered = previous && designAt(previous.design, phase.spans[0].from);
        const basis = basisOf(settings, phase);
        // A later phase goes on from the one before it, unless drivers have a design for it already.
        const start = before && ordered?.basis !== basis ? before.design : ordered;
        const inForce = restoreDesign(this.network.timetable, situation.buses, start);
        const brief: Brief = {
          inForce,
          isOutdated: start !== undefined && start.basis !== basis,
          termsFor: (design: Design) => {
            if (before) return handover.following(phase.spans, before.buses);
            const stands = start && design === inForce ? handover.unchangedUntil(phase, start) : undefined;
            return handover.terms(phase.spans, previous?.buses, stands);
          },
          effort: settings.search.effort * (phase === phases[main] ? 1 : SHORTER_PHASE_EFFORT),
          mustStop,
          onProgress,
          onFirst:
            isFirst && hooks.onFirstPlan
              ? (first) => hooks.onFirstPlan?.(planOf(heading, 'first', situation, first, handover.sparesFrom))
              : undefined,
        };
        const plan = planOf(heading, 'final', situation, await respond(situation, brief), handover.sparesFrom);
        planned.push({ plan, during: windowOfPhase(phase) });
      } finally {
        situation.release();
      }
    }
    mustStop();
    return { plan: joined(planned, main), overran };
  }

  /** What is left of a plan once it is called off: the trips under way and about to leave. */
  withdraw(plan: Plan, now: EpochSeconds): Plan {
    const settings = { ...this.settings, limits: { ...this.settings.limits, extraBuses: plan.extraBusesAllowed } };
    const buses = this.windDown(new Handover(settings, now, plan), plan);
    const ends = [
      ...buses.added.map(({ calls }) => calls[calls.length - 1].arrival),
      ...buses.cancelled.map(({ end }) => end),
      ...buses.retimed.map(({ end, delay }) => end + delay),
    ];
    const window = { from: Math.min(plan.window.from, now), until: ends.reduce((a, b) => Math.max(a, b), now) };
    const heading = { ...this.headingOf(settings, { outages: [], window, now }), method: plan.method, outageIds: plan.outageIds };
    return idlePlan(heading, 'withdrawn', 'The plan is withdrawn.', buses);
  }

  /** What the outages cost each tile for journeys that start in the window, with nothing done about them. */
  assess(outages: readonly Outage[], window: TimeWindow): TileReport[] {
    const peak = this.peakOf(outages, window);
    if (!peak) return [];
    const changes = railChanges(this.network.timetable, outages, peak.journeys);
    const [normal, disrupted] = [peak.normalOnTimetable, peak.measure(withChanges(peak.runs, changes))];
    return tileReports(peak.area.whole.tiles, { normal, disrupted, planned: disrupted });
  }

  close(): void {
    this.area?.close();
    [this.area, this.peak] = [undefined, undefined];
  }

  private windDown(handover: Handover, previous: Plan | undefined): BusChanges {
    const { speedKmh } = this.settings.bus;
    const driving = drivingOf(this.network, this.settings, speedKmh === 'calibrated' ? USUAL_KMH : speedKmh);
    const terms = handover.terms([], previous?.buses);
    return busChangesOf(driving, dispatch(driving, NO_CHANGE, terms), terms);
  }

  private situationOf(settings: PlanningSettings, phase: Phase): Situation {
    const peak = this.peakOf(phase.outages, peakOfPhase(this.network.timetable, phase));
    return new Situation(this.network, settings, phase, peak!);
  }

  /** Keeps the last area and peak, which the next request mostly shares. */
  private peakOf(outages: readonly Outage[], window: TimeWindow): Peak | undefined {
    const circle = studyAreaOf(this.settings, this.stops, closedStops(this.network.timetable, outages, window));
    if (!circle) return undefined;
    if (!this.area || digest(this.area.circle, 10) !== digest(circle, 10)) {
      this.close();
      this.area = new Area(this.network, this.settings, this.stops, circle);
    }
    if (this.peak?.window.from !== window.from || this.peak.window.until !== window.until) {
      this.peak?.release();
      this.peak = new Peak(this.network.timetable, this.area, window);
    }
    return this.peak;
  }

  private headingOf(settings: PlanningSettings, { outages, window, now }: PlanRequest): Heading {
    return {
      network: this.network.id,
      timeZone: this.network.timetable.timeZone,
      method: settings.method,
      madeAt: now,
      outageIds: outages.map(({ id }) => id).sort(),
      window: { from: window.from, until: window.until },
      extraBusesAllowed: settings.limits.extraBuses,
      opportunityName: this.network.opportunityName,
      tileMetres: settings.area.tileMetres,
    };
  }
}
