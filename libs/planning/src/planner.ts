import { blocksOf, busChangesOf, fleetOf, Vehicles } from '#blocking';
import { digest } from '#digest';
import type { BusChanges, Outage, Outcome, Plan, TileReport } from '#events';
import { InputError } from '#files';
import type { Network } from '#inputs';
import { outageFromClosure, railChanges, railLines, type RailLine } from '#outages';
import { RunningTimes } from '#running-times';
import { requireCalendar, servedStops, type Run, type Stop } from '#schedule';
import { isNamed, type PlanningSettings } from '#settings';
import { formatLocal, HOUR, MINUTE, type EpochSeconds, type TimeWindow } from '#time';
import { Area, studyAreaOf } from './area.js';
import { closedStops } from './closed-stops.js';
import { Handover, type Terms } from './handover.js';
import { outcomeOfRuns } from './judge.js';
import { PlanningCancelled, type PlanHooks, type PlanRequest, type PlanResult } from './model.js';
import { longestOf, measuredIn, phasesOf, windowOfPhase, type Phase } from './phases.js';
import { journeysFrom, ReachMeter, withChanges } from './reach-meter.js';
import { idlePlan } from './report/idle-plan.js';
import { joined, type PhasePlan } from './report/joined.js';
import { planOf, tileReports, type Heading } from './report/plan.js';
import { calendarWarnings } from './report/warnings.js';
import { respond, type Brief } from './respond.js';
import { Situation } from './situation.js';

/** Only the longest phase gets the whole search, so that a plan of many phases still comes soon. */
const SHORTER_PHASE_EFFORT = 0.4;

function withOverrides(
  settings: PlanningSettings,
  { overrides = {}, method = overrides.method ?? settings.method }: PlanRequest,
): PlanningSettings {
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
  private readonly times: RunningTimes;
  private readonly vehicles: Vehicles;
  private area?: Area;

  constructor(
    private readonly network: Network,
    private readonly settings: PlanningSettings,
  ) {
    requireNamedRoutes(network, settings);
    this.stops = servedStops(network.timetable);
    this.times = new RunningTimes(network, settings.bus);
    this.vehicles = new Vehicles(network.timetable);
  }

  /** Works out what does not depend on the outage, for one that would start now, so that an alert need not wait for it. */
  prepare(now: EpochSeconds): void {
    const window = { from: now, until: now + this.settings.horizonMinutes * MINUTE + 2 * HOUR };
    this.areaOf([], window)?.riders.prepare(now);
    this.vehicles.during(window);
    for (let time = window.from; time < window.until; time += HOUR) this.times.meanPace(time);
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
    const handover = new Handover(this.network.timetable, settings, request);
    const phases = this.phasesOf(request).filter(({ until }) => until > handover.earliest);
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
      onProgress(isFirst ? 'Working out who is affected' : `Planning from ${formatLocal(phase.spans[0].from, heading.timeZone)}`);
      const inherited = handover.inheritance(phase, before);
      const situation = this.situationOf(settings, phase, inherited.terms);
      const brief: Brief = {
        inherited,
        earlierMeasures: previous?.measures ?? [],
        effort: phase === phases[main] ? 1 : SHORTER_PHASE_EFFORT,
        mustStop,
        onProgress,
        onFirst:
          isFirst && hooks.onFirstPlan ? (first) => hooks.onFirstPlan?.(planOf(heading, 'first', situation, first)) : undefined,
      };
      planned.push({ plan: planOf(heading, 'final', situation, await respond(situation, brief)), during: windowOfPhase(phase) });
    }
    mustStop();
    return { plan: joined(planned, main), overran };
  }

  /** What is left of a plan once it is called off: the trips under way and about to leave. */
  withdraw(plan: Plan, now: EpochSeconds): Plan {
    const settings = { ...this.settings, limits: { ...this.settings.limits, extraBuses: plan.extraBusesAllowed } };
    const buses = this.windDown(new Handover(this.network.timetable, settings, { now, previous: plan }), plan);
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
    const { timetable } = this.network;
    const area = this.areaOf(outages, window);
    if (!area) return [];
    const runs = timetable.runsDuring(journeysFrom(window), area.routes);
    const meter = new ReachMeter(area, runs, window);
    const [normal, disrupted] = [runs, withChanges(runs, railChanges(timetable, outages, journeysFrom(window)))].map((some) =>
      meter.meanOf(meter.measure(some)),
    );
    return tileReports(area.tiles, { normal, disrupted, planned: disrupted });
  }

  /** A plan's figures for somebody else's answer to the outages. `runs` are all those around the window, trains included. */
  score(request: Pick<PlanRequest, 'outages' | 'window' | 'now'>, runs: readonly Run[]): Outcome {
    requireCalendar(this.network.timetable, request.window);
    const phases = this.phasesOf(request);
    if (phases.length === 0) throw new InputError('There is nothing to score: no outage takes a train away in this time.');
    const terms = new Handover(this.network.timetable, this.settings, request).terms(undefined);
    return outcomeOfRuns(this.situationOf(this.settings, phases[longestOf(phases)], terms), runs);
  }

  close(): void {
    this.area?.close();
    this.area = undefined;
  }

  private phasesOf({ outages, window }: Pick<PlanRequest, 'outages' | 'window'>): Phase[] {
    return window.from < window.until
      ? phasesOf(this.network.timetable, outages, window, this.settings.shortestOutageMinutes * MINUTE)
      : [];
  }

  /** Each bus finishes what it has begun, and is back on its block with the first trip that it can reach. */
  private windDown(handover: Handover, previous: Plan | undefined): BusChanges {
    const terms = handover.terms(previous?.buses);
    const vehicles = previous ? this.vehicles.during({ from: terms.now - HOUR, until: terms.frozenUntil + HOUR }) : [];
    const days = blocksOf(this.network.timetable, fleetOf(this.times, vehicles, terms).buses, []);
    return busChangesOf(this.times, days, { forgetBefore: terms.forgetBefore, knownShapes: previous?.buses.shapes });
  }

  private situationOf(settings: PlanningSettings, phase: Phase, terms: Terms): Situation {
    const { network, times, vehicles } = this;
    const measured = measuredIn(network.timetable, phase, terms.now);
    return new Situation({
      network,
      settings,
      times,
      vehicles,
      area: this.areaOf(phase.outages, measured)!,
      phase,
      measured,
      terms,
    });
  }

  /** Keeps the last area, which the next request mostly shares. */
  private areaOf(outages: readonly Outage[], window: TimeWindow): Area | undefined {
    const circle = studyAreaOf(this.settings, this.stops, closedStops(this.network.timetable, outages, window));
    if (circle && (!this.area || digest(this.area.circle, 10) !== digest(circle, 10))) {
      this.close();
      this.area = new Area(this.network, this.settings, this.stops, circle);
    }
    return circle && this.area;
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
