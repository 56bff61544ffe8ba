import {
  additionId,
  workloadDuring,
  encodePath,
  firstStop,
  pathThrough,
  touchedRoutes,
  type Addition,
  type Design,
  type Working,
} from '#dispatch';
import type { LineReport, Measure } from '#events';
import { isFrequent, perHourOf, scaled, Valuation, type BusLine, type Problem } from '#redesign';
import type { Run, RouteIndex } from '#schedule';
import { MINUTE, type TimeWindow } from '#time';
import { groupBy } from '#values';
import type { Verdict } from '../judge.js';
import { listed, minutes, placeOf, routeRefOf } from './wording.js';

/** Departures an hour on the line's trunk, on the timetable and at `frequency`. */
function headwaysOf({ services }: BusLine, frequency: number): { usual: number; planned: number } {
  const calling = groupBy(
    services.flatMap((service) =>
      service.pattern.stops.slice(1).map((stop, i) => ({ hop: `${service.pattern.stops[i]} ${stop}`, service })),
    ),
    ({ hop }) => hop,
  );
  const atStops = [...calling.values()]
    .map((calls) => calls.map(({ service }) => service))
    .filter((passing) => frequency === 1 || passing.some(isFrequent));
  const busiest = atStops.toSorted((a, b) => perHourOf(b) - perHourOf(a))[Math.floor(atStops.length / 4)] ?? services;
  const usual = perHourOf(busiest);
  return { usual, planned: perHourOf(scaled(busiest, frequency)) };
}

/** What each part of a plan does. Running figures come from its trips, and shares of the loss from the headway graph. */
export class Explanation {
  /** Additions whose way is not all on known roads. */
  readonly offRoads: string[] = [];
  private readonly valuation: Valuation;

  constructor(
    private readonly problem: Problem,
    private readonly verdict: Verdict,
    private readonly window: TimeWindow,
  ) {
    this.valuation = new Valuation(problem, verdict.design);
  }

  explain(): { measures: Measure[]; lines: LineReport[] } {
    const { design, outcome } = this.verdict;
    const { graph } = this.valuation;
    const scenario = this.problem.ground.disrupted.apply(graph.change({ frequencies: new Map(), additions: [] }, design));
    const gain = this.valuation.gain(scenario.accessibility);
    // The parts are scaled as the whole is, from the graph's estimate to what the timetable delivers.
    const scale = gain > 0 && outcome.restored > 0 ? outcome.restored / gain : 1;
    const over = (other: Design): number => scale * (gain - this.valuation.gain(scenario.evaluate(graph.change(design, other))));
    const measures = design.additions.flatMap((addition) =>
      this.measure(addition, () => over({ ...design, additions: design.additions.filter((other) => other !== addition) })),
    );
    const lines = [...touchedRoutes(design)].map((route) => {
      const frequencies = new Map([...design.frequencies].filter(([other]) => other !== route));
      // An extension of a thinned line gains with it, so the line's loss is that of its trunk alone.
      const change = { remove: graph.line(route, design.frequencies.get(route) ?? 1).lines, add: graph.line(route, 1).lines };
      const loses =
        frequencies.size < design.frequencies.size ? scale * (this.valuation.gain(scenario.evaluate(change)) - gain) : 0;
      return this.line(route, loses);
    });
    scenario.release();
    return { measures: measures.sort((a, b) => b.wins - a.wins), lines: lines.sort((a, b) => b.busesLent - a.busesLent) };
  }

  /** None for an addition that the fleet left without a trip. */
  private measure(addition: Addition, wins: () => number): Measure[] {
    const { driving, buses } = this.problem;
    const { routes, stops } = driving.timetable;
    const id = additionId(driving.timetable, addition);
    const trips = this.verdict.roster.workings.filter(({ additionIds }) => additionIds.includes(id));
    if (trips.length === 0) return [];
    const part = this.valuation.graph.addition(addition, this.verdict.design);
    const perHour = addition.kind === 'shuttle' ? this.perHour(trips) / 2 || part.perHour : part.perHour;
    const terminal = addition.kind === 'extension' ? buses.findTerminal(addition.route, addition.terminal) : undefined;
    const out = terminal ? [terminal.stop, ...addition.out] : addition.out;
    const paths = [out, terminal ? [...addition.back, firstStop(terminal.leaving[0])] : addition.back].map((way) =>
      pathThrough(driving, way),
    );
    // A shuttle's trips may be signed as another line than its design names.
    const last = trips.reduce((a, b) => (b.start > a.start ? b : a));
    const [route, names] = [routes[last.pattern.route], out.map((stop) => stops[stop].name)];
    const via = names.length > 2 ? ` via ${listed(names.slice(1, -1), 4)}` : '';
    const way = `from ${names[0]} to ${names[names.length - 1]}${via}, every ${minutes(60 / perHour)}`;
    const description = terminal ? `Extend line ${route.name} ${way}.` : `Run a shuttle, signed as line ${route.name}, ${way}.`;
    if (!paths.every(({ onRoads }) => onRoads)) this.offRoads.push(`${names[0]} to ${names[names.length - 1]}`);
    return [
      {
        id,
        kind: addition.kind,
        route: routeRefOf(route),
        stops: out.map((stop) => placeOf(stops[stop])),
        paths: paths.map(({ points }) => encodePath(points)),
        headwayMinutes: 60 / perHour,
        buses: (part.buses * perHour) / part.perHour,
        kmPerHour: (part.kmPerHour * perHour) / part.perHour,
        wins: wins(),
        description,
      },
    ];
  }

  private line(index: RouteIndex, loses: number): LineReport {
    const { driving, buses } = this.problem;
    const { design, roster } = this.verdict;
    const line = buses.lines.get(index)!;
    const own = (run: Run): boolean => run.pattern.route === index;
    const trunk = ({ scheduled, copyOf, start }: Working): Run[] =>
      [scheduled ?? copyOf ?? []].flat().map((run) => ({ ...run, start }));
    const [before, after] = [roster.scheduled.filter(own), roster.workings.filter(own).flatMap(trunk)];
    const frequency = design.frequencies.get(index) ?? 1;
    const { usual, planned } = headwaysOf(line, frequency);
    const busesLent =
      frequency === 1
        ? 0
        : workloadDuring(driving, before, this.window).buses - workloadDuring(driving, after, this.window).buses;
    const [was, is] = [usual, planned].map((perHour) => minutes(60 / perHour));
    return {
      route: routeRefOf(line.route),
      headwayBeforeMinutes: 60 / usual,
      headwayAfterMinutes: 60 / planned,
      busesLent,
      loses,
      description:
        was === is
          ? `Line ${line.route.name} keeps its departures every ${is}.`
          : `Line ${line.route.name} runs every ${is} instead of ${was}.`,
    };
  }

  private perHour(trips: readonly Run[]): number {
    const { from, until } = this.window;
    const starts = trips.map(({ start }) => start).filter((start) => start >= from && start < until);
    return (starts.length * 60 * MINUTE) / (until - from);
  }
}
