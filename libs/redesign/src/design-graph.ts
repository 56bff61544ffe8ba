import { linesOf, type Line, type LineChange, type Service } from '#accessibility';
import { extended, shuttleCourses, type Addition, type Design, type Extension } from '#dispatch';
import type { RouteIndex } from '#schedule';
import { HOUR } from '#time';
import { busesOf, perHourOf, scaled } from './bus-service.js';
import type { Problem } from './problem.js';

/** What a part of a design adds to the timetable's running, in the peak. */
export interface Cost {
  /** The mean number of buses in service. */
  readonly buses: number;
  /** Buses that it keeps standing between trips. */
  readonly resting: number;
  readonly kmPerHour: number;
}

/** A part of a design on the headway graph. */
export interface Part extends Cost {
  readonly lines: readonly Line[];
  /** Departures an hour in each direction; for a whole line, in all directions. */
  readonly perHour: number;
}

/** A shuttle's round trip is seldom a whole number of headways, so on average part of a bus stands idle. */
const IDLE_BUS_PER_SHUTTLE = 0.4;

export const frequencyOf = (design: Design, route: RouteIndex): number => design.frequencies.get(route) ?? 1;

/**
 * Turns designs into rows of the headway graph. An extended trip gets a row of its own beside its line's: riders within the
 * trunk use the line's pooled frequency, and those who go beyond it wait for an extended trip.
 */
export class DesignGraph {
  private readonly lineParts = new Map<string, Part>();
  private readonly additionParts = new WeakMap<Addition, Map<number, Part>>();

  constructor(private readonly problem: Problem) {}

  line(route: RouteIndex, frequency: number): Part {
    const key = `${route} ${frequency}`;
    let part = this.lineParts.get(key);
    if (!part) {
      const { services: usual = [], lines = [] } = this.problem.buses.lines.get(route) ?? {};
      const services = scaled(usual, frequency);
      const perHour = perHourOf(services);
      part = { lines: frequency === 1 ? lines : linesOf(services), perHour, resting: 0, ...this.difference(services, usual) };
      this.lineParts.set(key, part);
    }
    return part;
  }

  addition(addition: Addition, design: Design): Part {
    const frequency = addition.kind === 'extension' ? frequencyOf(design, addition.route) : 1;
    const parts = this.additionParts.get(addition) ?? new Map<number, Part>();
    this.additionParts.set(addition, parts);
    let part = parts.get(frequency);
    if (!part) {
      if (addition.kind === 'extension') part = this.extension(addition, frequency);
      else {
        const { perHour } = addition;
        const services = shuttleCourses(this.problem.driving, addition).map((course) => ({ ...course, perHour }));
        const resting = (2 * this.problem.driving.rules.layover * perHour) / HOUR + IDLE_BUS_PER_SHUTTLE;
        part = { lines: linesOf(services), perHour, resting, ...this.difference(services, []) };
      }
      parts.set(frequency, part);
    }
    return part;
  }

  /** Each changed line and each addition, with the route whose operator pays for it. */
  parts(design: Design): { route: RouteIndex; part: Part }[] {
    return [
      ...[...design.frequencies].map(([route, frequency]) => ({ route, part: this.line(route, frequency) })),
      ...design.additions.map((addition) => ({ route: addition.route, part: this.addition(addition, design) })),
    ];
  }

  change(from: Design, to: Design): Required<LineChange> {
    const routes = [...new Set([...from.frequencies.keys(), ...to.frequencies.keys()])];
    const rows = (design: Design): Set<Line> =>
      new Set([
        ...routes.flatMap((route) => this.line(route, frequencyOf(design, route)).lines),
        ...design.additions.flatMap((addition) => this.addition(addition, design).lines),
      ]);
    const [before, after] = [rows(from), rows(to)];
    return { remove: [...before].filter((line) => !after.has(line)), add: [...after].filter((line) => !before.has(line)) };
  }

  private extension(extension: Extension, frequency: number): Part {
    const { buses, driving } = this.problem;
    const terminal = buses.findTerminal(extension.route, extension.terminal);
    const [arriving, leaving] = [terminal?.arriving, terminal?.leaving].map((services = []) =>
      scaled(services, frequency, extension.share),
    );
    const services = [
      ...arriving.map((service) => ({ ...service, ...extended(driving, service, extension, 'out') })),
      ...leaving.map((service) => ({ ...service, ...extended(driving, service, extension, 'back') })),
    ];
    const resting = (driving.rules.layover * perHourOf(arriving)) / HOUR;
    return {
      lines: linesOf(scaled(services, 1, terminal?.regularity)),
      perHour: perHourOf(services) / 2,
      resting,
      ...this.difference(services, [...arriving, ...leaving]),
    };
  }

  private difference(after: readonly Service[], before: readonly Service[]): Omit<Cost, 'resting'> {
    const km = (services: readonly Service[]): number =>
      services.reduce((sum, { pattern, perHour }) => sum + (this.problem.driving.length(pattern) * perHour) / 1000, 0);
    return { buses: busesOf(after) - busesOf(before), kmPerHour: km(after) - km(before) };
  }
}
