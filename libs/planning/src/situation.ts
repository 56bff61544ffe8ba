import type { Loading, TileValues } from '#accessibility';
import { fleetOf, Scheduler, workloadDuring, type Fleet, type Vehicles, type Workload } from '#blocking';
import type { Demand } from '#demand';
import type { Network } from '#inputs';
import { surveyedWindow, type Problem } from '#optimiser';
import { railChanges } from '#outages';
import type { RunningTimes } from '#running-times';
import { endOf, type Run } from '#schedule';
import { capacityOf, type PlanningSettings } from '#settings';
import { clip, HOUR, type TimeWindow } from '#time';
import type { Area } from './area.js';
import { gapsIn, type Gaps } from './gaps.js';
import type { Terms } from './handover.js';
import { isSudden, windowOfPhase, type Phase } from './phases.js';
import { journeysFrom, ReachMeter, withChanges } from './reach-meter.js';

export interface Setting {
  readonly network: Network;
  readonly settings: PlanningSettings;
  readonly times: RunningTimes;
  readonly vehicles: Vehicles;
  readonly area: Area;
  readonly phase: Phase;
  /** The time that the figures for places describe. */
  readonly measured: TimeWindow;
  readonly terms: Terms;
}

/** One phase of the outages, before anything is done about it. */
export class Situation {
  readonly network: Network;
  readonly settings: PlanningSettings;
  readonly times: RunningTimes;
  readonly area: Area;
  readonly phase: Phase;
  readonly measured: TimeWindow;
  readonly terms: Terms;
  readonly gaps: Gaps;
  readonly closedLines: readonly string[];
  readonly fleet: Fleet;
  readonly demand: Demand;
  readonly normalLoading: Loading;
  readonly meter: ReachMeter;
  readonly problem: Problem;
  readonly usualWorkload: Workload;
  /** The trains as the outages leave them, and whatever else is no bus. */
  private readonly otherRuns: readonly Run[];
  private readonly journeys: TimeWindow;
  private levels?: { normal: TileValues[]; disrupted: TileValues[] };

  constructor({ network, settings, times, vehicles, area, phase, measured, terms }: Setting) {
    [this.network, this.settings, this.times, this.area] = [network, settings, times, area];
    [this.phase, this.measured, this.terms] = [phase, measured, terms];
    const { timetable } = network;
    const journeys = (this.journeys = journeysFrom({
      from: surveyedWindow(phase.spans).from,
      until: phase.spans[phase.spans.length - 1].until,
    }));
    const told = terms.previous ? Math.min(terms.now - HOUR, journeys.from) : journeys.from;
    const inArea = vehicles
      .during({ from: told, until: journeys.until })
      .filter(({ trips }) => terms.previous || trips.some(({ pattern }) => area.routes.has(pattern.route)));
    this.fleet = fleetOf(times, inArea, terms);

    const others = new Set([...area.routes].filter((route) => timetable.routes[route].mode !== 'bus'));
    const scheduled = timetable.runsDuring(journeys, others);
    this.otherRuns = withChanges(scheduled, railChanges(timetable, phase.outages, journeys));
    const buses = inArea.flatMap(({ trips }) => trips).filter((run) => this.isRidden(run));
    const [normalRuns, disruptedRuns] = [
      [...scheduled, ...buses],
      [...this.otherRuns, ...buses],
    ];
    const lasting = phase.outages.map((outage) => ({ ...outage, knownSince: undefined, periods: [{}] }));
    const changes = railChanges(timetable, lasting, measured);
    this.gaps = gapsIn(network, phase.outages, changes, area.holds, settings.search.seed);
    this.meter = new ReachMeter(area, normalRuns, measured);

    const window = { from: phase.spans[0].from, until: phase.spans[phase.spans.length - 1].until };
    const closedRoutes = new Set(changes.map(({ run }) => run.pattern.route));
    this.closedLines = [...new Set([...closedRoutes].map((route) => timetable.routes[route].name))].sort();
    this.demand = area.riders.during(window, normalRuns, closedRoutes);
    this.normalLoading = this.beginLoading(normalRuns)();
    const loaded = this.beginLoading(disruptedRuns);
    this.usualWorkload = this.workloadOf(buses);
    this.problem = {
      settings,
      scheduler: new Scheduler(
        times,
        clip(phase.spans, Math.min(terms.frozenUntil, phase.spans[phase.spans.length - 1].until - 1)),
      ),
      buses: this.fleet.buses,
      sparesFrom: terms.sparesFrom,
      limits: { ...settings.limits, busesTold: isSudden(phase, terms.now) ? settings.limits.busesTold : Infinity },
      stations: this.gaps.stations,
      corridors: this.gaps.corridors,
      tiles: area.tiles,
      engine: area.engine,
      inArea: area.holds,
      measured,
      normalRuns,
      disruptedRuns,
      riders: {
        parties: this.demand.parties,
        normalSeconds: this.normalLoading.seconds,
        get loading() {
          return loaded();
        },
      },
    };
  }

  /** The time for which the phase is planned, without its wind-down. */
  get planned(): TimeWindow {
    return windowOfPhase(this.phase);
  }

  /** Accessibility in each of the meter's periods, on a normal day and with no plan. */
  get unplanned(): { normal: TileValues[]; disrupted: TileValues[] } {
    const { normalRuns, disruptedRuns } = this.problem;
    return (this.levels ??= { normal: this.meter.measure(normalRuns), disrupted: this.meter.measure(disruptedRuns) });
  }

  readonly capacityOf = ({ pattern }: Run): number => capacityOf(this.settings, this.network.timetable.routes[pattern.route]);

  /** Every run that riders may use, with these as the buses. */
  runsWith(buses: readonly Run[]): Run[] {
    return [...this.otherRuns, ...buses.filter((run) => this.isRidden(run))];
  }

  /** What the buses among some runs do in the measured time. */
  workloadOf(runs: readonly Run[]): Workload {
    const { timetable } = this.network;
    const buses = runs.filter(({ pattern }) => timetable.routes[pattern.route].mode === 'bus');
    return workloadDuring(timetable, buses, this.measured);
  }

  /** The function waits for the loading, which goes on beside whatever is done until then. */
  beginLoading(runs: readonly Run[]): () => Loading {
    return this.area.loader.begin(runs, this.demand.parties, this.capacityOf);
  }

  private isRidden(run: Run): boolean {
    return (
      run.start < this.journeys.until &&
      endOf(run) >= this.journeys.from &&
      (!('trip' in run) || this.area.routes.has(run.pattern.route))
    );
  }
}
