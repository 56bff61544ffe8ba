import { linesOf, servicesOf, type Geography, type Line, type LineChange, type Service } from '#accessibility';
import type { Outage } from '#events';
import { centreOf, metresBetween, type Point } from '#geo';
import type { Network } from '#network';
import { outageFromClosure, railChanges, railLines, runsOf, type RailStation } from '#outages';
import { tilesOf } from '#places';
import { peakWithin } from '#planning';
import type { RouteIndex, ScheduledRun, Stop } from '#schedule';
import type { PlanningSettings } from '#settings';
import type { Disruption } from '#stopgap';
import { HOUR, type TimeWindow } from '#time';
import { walkingOf } from './subject.js';

const TILE_TO_STOP_METRES = 1000;
const AREA_MARGIN_METRES = 5000;
/** A station this near one of another rail line is an interchange. */
const INTERCHANGE_METRES = 300;
/** Of a candidate extension: how far it may go to its first station, and its speed as the crow flies. */
const EXTENSION = { reachMetres: 3000, metresPerSecond: 5, mostStations: 8 };

/** A bus line with half of its busiest service, and the way back, extended along some closed stations. */
export interface Candidate {
  readonly route: RouteIndex;
  readonly extension: readonly Line[];
  readonly change: Required<LineChange>;
}

function reversed({ pattern, timing, perHour }: Service): Service {
  const end = timing.arrivals[timing.arrivals.length - 1];
  const back = (times: readonly number[]): number[] => times.map((time) => end - time).reverse();
  const [stops, canBoard, canAlight] = [
    pattern.stops.toReversed(),
    pattern.canAlight.toReversed(),
    pattern.canBoard.toReversed(),
  ];
  return {
    pattern: { route: pattern.route, stops, canBoard, canAlight },
    timing: { arrivals: back(timing.departures), departures: back(timing.arrivals) },
    perHour,
  };
}

function extended({ pattern, timing, perHour }: Service, terminal: Point, onward: readonly Stop[]): Service {
  let [time, from] = [timing.departures[timing.departures.length - 1], terminal];
  const times = onward.map((stop) => {
    time += Math.round(metresBetween(from, stop) / EXTENSION.metresPerSecond);
    from = stop;
    return time;
  });
  const stops = [...pattern.stops, ...onward.map(({ index }) => index)];
  const always = stops.map(() => true);
  return {
    pattern: { route: pattern.route, stops, canBoard: always, canAlight: always },
    timing: { arrivals: [...timing.arrivals, ...times], departures: [...timing.departures, ...times] },
    perHour: perHour / 2,
  };
}

/** The graph of the outage's busiest time, and the changes that are timed on it. */
export class Workload {
  readonly window: TimeWindow;
  /** With those of the three hours after the window. */
  readonly runs: readonly ScheduledRun[];
  readonly geography: Geography;
  readonly lines: readonly Line[];
  private readonly services: readonly Service[];
  private readonly closedRoutes: ReadonlySet<RouteIndex>;

  constructor(
    private readonly network: Network,
    planning: PlanningSettings,
    private readonly disruption: Disruption,
  ) {
    const { timetable, places } = network;
    const { area } = planning;
    this.window = peakWithin(timetable, [disruption.window]);
    this.runs = timetable.runsDuring({ from: this.window.from, until: this.window.until + 3 * HOUR });
    this.services = servicesOf(this.runs, this.window);
    this.lines = linesOf(this.services);
    this.closedRoutes = new Set(railChanges(timetable, disruption.outages, this.window).map(({ run }) => run.pattern.route));

    const centre = area.centre ?? centreOf(this.closedCourse());
    const circle = { centre, radiusMetres: area.radiusKm * 1000, tileMetres: area.tileMetres };
    const served = [...new Set(this.runs.flatMap(({ pattern }) => pattern.stops))].map((stop) => timetable.stops[stop]);
    const stops = served.filter((stop) => metresBetween(stop, centre) <= circle.radiusMetres + AREA_MARGIN_METRES);
    this.geography = {
      tiles: tilesOf(circle, places, stops, TILE_TO_STOP_METRES),
      stops,
      walking: walkingOf(planning, planning.walking.accessMetres),
    };
  }

  closing(outages: readonly Outage[] = this.disruption.outages): Required<LineChange> {
    const changes = railChanges(this.network.timetable, outages, this.window);
    const routes = new Set(changes.map(({ run }) => run.pattern.route));
    const key = ({ trip, start }: ScheduledRun): string => `${start} ${trip.feed} ${trip.id}`;
    const changed = new Set(changes.map(({ run }) => key(run)));
    const untouched = this.runs.filter((run) => routes.has(run.pattern.route) && !changed.has(key(run)));
    return {
      remove: this.lines.filter(({ route }) => routes.has(route)),
      add: linesOf(servicesOf([...untouched, ...changes.flatMap(runsOf)], this.window)),
    };
  }

  /** For each station of the closed lines that lies in the area and is no interchange, trains passing through it alone. */
  stationClosures(): LineChange[] {
    const { timetable } = this.network;
    const lines = railLines(timetable);
    const isNear = (points: readonly Point[], station: RailStation): boolean =>
      points.some((point) => metresBetween(point, station) <= INTERCHANGE_METRES);
    return lines
      .filter(({ route }) => this.closedRoutes.has(route.index))
      .flatMap(({ route, stations }) => {
        const others = lines.flatMap((line) => (line.route === route ? [] : line.stations));
        return stations
          .filter((station) => isNear(this.geography.stops, station) && !isNear(others, station))
          .map(({ id }) => ({ feed: route.feed, routeId: route.id, fromStationId: id, toStationId: id, passThrough: true }))
          .map((closure) => this.closing([outageFromClosure(timetable, closure, {})]));
      });
  }

  candidates(): Candidate[] {
    const { routes, stops } = this.network.timetable;
    const course = this.closedCourse();
    return routes.flatMap(({ index: route, mode }) => {
      const own = this.services.filter(({ pattern }) => pattern.route === route);
      if (mode !== 'bus' || own.length === 0) return [];
      const busiest = own.reduce((best, service) => (service.perHour > best.perHour ? service : best));
      const terminal = stops[busiest.pattern.stops[busiest.pattern.stops.length - 1]];
      const thinned = own.map((service) => ({ ...service, perHour: service.perHour / 2 }));
      const remove = this.lines.filter((line) => line.route === route);
      return course.flatMap((station, first) => {
        if (metresBetween(terminal, station) > EXTENSION.reachMetres) return [];
        const out = extended(
          busiest,
          terminal,
          course.slice(first, first + 2 + ((first + route) % (EXTENSION.mostStations - 1))),
        );
        const both = [out, reversed(out)];
        return { route, extension: linesOf(both), change: { remove, add: linesOf([...thinned, ...both]) } };
      });
    });
  }

  /** The stops of the longest pattern of the closed lines. */
  private closedCourse(): Stop[] {
    const patterns = this.services.map(({ pattern }) => pattern).filter(({ route }) => this.closedRoutes.has(route));
    const longest = patterns.toSorted((a, b) => b.stops.length - a.stops.length).at(0);
    return longest?.stops.map((stop) => this.network.timetable.stops[stop]) ?? [];
  }
}
