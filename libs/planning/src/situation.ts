import type { TileValues } from '#accessibility';
import { Driving } from '#dispatch';
import type { Point } from '#geo';
import type { Network } from '#network';
import { railChanges } from '#outages';
import { BusNetwork, busServicesOf, type Corridor, type Problem } from '#redesign';
import type { Run } from '#schedule';
import type { PlanningSettings } from '#settings';
import type { Tiling } from './area.js';
import { busSpeedOf } from './bus-speed.js';
import { gapsIn, type GapStation } from './gaps.js';
import { withChanges, type ClosedPeak, type Peak } from './peak.js';
import type { Phase } from './phases.js';

const SMALL_LOSS = 0.01;

export function drivingOf({ timetable, roads }: Network, { bus }: PlanningSettings, kmh: number): Driving {
  return new Driving(timetable, roads, { metresPerSecond: kmh / 3.6, dwell: bus.dwellSeconds, layover: bus.layoverSeconds });
}

/** One phase of the outages at its peak, before anything is done about it. */
export class Situation {
  readonly stations: readonly GapStation[];
  /** Closed stations beyond the study area, which the plan neither counts nor serves. */
  readonly outside: readonly GapStation[];
  readonly corridors: readonly Corridor[];
  readonly driving: Driving;
  readonly buses: BusNetwork;
  readonly notes: string[];
  private readonly closed: ClosedPeak;
  private readonly common: Omit<Problem, 'ground'>;
  private disruptedRuns?: Run[];
  private onTimetable?: TileValues;

  constructor(
    readonly network: Network,
    readonly settings: PlanningSettings,
    readonly phase: Phase,
    readonly peak: Peak,
  ) {
    const { timetable } = network;
    const inArea = (point: Point): boolean => peak.area.holds(point);
    this.closed = peak.closed(phase.outages);
    const { changes, services, lines } = this.closed;
    const { stations, corridors, outside } = gapsIn(network, phase.outages, changes, inArea, settings.search.seed);
    const gap = corridors.flatMap((corridor) => corridor.stations);
    const speed = busSpeedOf(settings, timetable, services, gap);
    const railStops = services.flatMap(({ pattern }) =>
      timetable.routes[pattern.route].mode === 'rail' ? pattern.stops.filter((_, i) => pattern.canBoard[i]) : [],
    );
    this.stations = stations;
    this.corridors = corridors;
    this.outside = outside;
    this.notes = speed.note ? [speed.note] : [];
    this.driving = drivingOf(network, settings, speed.kmh);
    const ofBuses = services.filter(({ pattern }) => timetable.routes[pattern.route].mode === 'bus');
    this.buses = new BusNetwork(this.driving, settings.limits, busServicesOf(ofBuses, peak.runs, peak.headways), lines, inArea);
    const openRail = [...new Set(railStops)].map((stop) => timetable.stops[stop]);
    this.common = { settings, driving: this.driving, buses: this.buses, stations, corridors, openRail };
  }

  problemOn(tiling: Tiling): Problem {
    return { ...this.common, ground: this.closed.on(tiling) };
  }

  /** So small a loss lies in the timing of single trips and in lines that share a street, neither of which headways show. */
  get hasSmallLoss(): boolean {
    const [normal, disrupted] = [this.peak.normalOnTimetable, this.disruptedOnTimetable].map((values) =>
      values.reduce((a, b) => a + b, 0),
    );
    return disrupted > normal * (1 - SMALL_LOSS);
  }

  /** The problem with each tile's loss as the timetable has it. */
  withTimetableLoss(tiling: Tiling): Problem {
    const problem = this.problemOn(tiling);
    const [normal, disrupted] = [this.peak.normalOnTimetable, this.disruptedOnTimetable].map((values) => {
      const sums = new Float64Array(tiling.tiles.length);
      values.forEach((value, i) => (sums[tiling.standsFor[i]] += value));
      return sums;
    });
    const levels = problem.ground.disrupted.accessibility.map((value, i) =>
      disrupted[i] > 0 ? (value * normal[i]) / disrupted[i] : value,
    );
    return { ...problem, ground: { ...problem.ground, normal: levels } };
  }

  /** Every run of the peak's journeys, with the trains as the outages leave them. */
  get runs(): readonly Run[] {
    const { peak, network, phase } = this;
    return (this.disruptedRuns ??= withChanges(peak.runs, railChanges(network.timetable, phase.outages, peak.journeys)));
  }

  get disruptedOnTimetable(): TileValues {
    return (this.onTimetable ??= this.peak.measure(this.runs));
  }

  release(): void {
    this.closed.release();
  }
}
