import { linesOf, frequenciesOf, type Geography, type Line, type PatternFrequency } from '#accessibility';
import { centreOf, metresBetween } from '#geo';
import type { Network } from '#inputs';
import { railChanges } from '#outages';
import { tilesOf } from '#places';
import { peakWithin, walkingOf } from '#planning';
import type { RouteIndex, ScheduledRun, Stop } from '#schedule';
import type { PlanningSettings } from '#settings';
import type { Disruption } from '#stopgap';
import { HOUR, type TimeWindow } from '#time';

const TILE_TO_STOP_METRES = 1000;
const AREA_MARGIN_METRES = 5000;

/** The graph of the outage's busiest time. */
export class Workload {
  readonly window: TimeWindow;
  /** With those of the three hours after the window. */
  readonly runs: readonly ScheduledRun[];
  readonly geography: Geography;
  readonly lines: readonly Line[];
  private readonly patterns: readonly PatternFrequency[];
  private readonly closedRoutes: ReadonlySet<RouteIndex>;

  constructor(
    private readonly network: Network,
    planning: PlanningSettings,
    disruption: Disruption,
  ) {
    const { timetable, places } = network;
    const { area } = planning;
    this.window = peakWithin(timetable, [disruption.window]);
    this.runs = timetable.runsDuring({ from: this.window.from, until: this.window.until + 3 * HOUR });
    this.patterns = frequenciesOf(this.runs, this.window);
    this.lines = linesOf(this.patterns);
    this.closedRoutes = new Set(railChanges(timetable, disruption.outages, this.window).map(({ run }) => run.pattern.route));

    const centre = area.centre ?? centreOf(this.closedCourse());
    const circle = { centre, radiusMetres: area.radiusKm * 1000, tileMetres: area.tileMetres };
    const served = [...new Set(this.runs.flatMap(({ pattern }) => pattern.stops))].map((stop) => timetable.stops[stop]);
    const stops = served.filter((stop) => metresBetween(stop, centre) <= circle.radiusMetres + AREA_MARGIN_METRES);
    this.geography = {
      tiles: tilesOf(circle, places, stops, TILE_TO_STOP_METRES),
      stops,
      walking: walkingOf(planning, 'accessMetres'),
    };
  }

  /** The stops of the longest pattern of the closed lines. */
  private closedCourse(): Stop[] {
    const patterns = this.patterns.map(({ pattern }) => pattern).filter(({ route }) => this.closedRoutes.has(route));
    const longest = patterns.toSorted((a, b) => b.stops.length - a.stops.length).at(0);
    return longest?.stops.map((stop) => this.network.timetable.stops[stop]) ?? [];
  }
}
