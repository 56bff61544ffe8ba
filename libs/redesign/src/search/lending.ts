import type { TileValues } from '#accessibility';
import { touchedRoutes, type Design } from '#dispatch';
import type { RouteIndex } from '#schedule';
import { HOUR, type Seconds } from '#time';
import { busesOf, isFrequent } from '../bus-service.js';
import { frequencyOf } from '../design-graph.js';
import type { LineSlots } from './line-slots.js';
import { withFrequency, type Position } from './position.js';

const FREQUENCIES = [1 / 3, 1 / 2, 3 / 5, 2 / 3, 3 / 4, 5 / 6, 1, 5 / 4, 3 / 2, 2];
/** A line with fewer buses on its frequent patterns has none to lend. */
const FEWEST_BUSES = 1.5;
/** With this many buses in hand, no further line is disturbed. */
const AMPLE_BUSES = 25;
/** A change must win this share of the loss to be worth new orders for a line. */
const LEAST_GAIN = 0.0003;
/** Riders who can switch to another line do, so a tile's loss grows more slowly than the wait. */
const SWITCHING = 0.85;

const longerWait = (frequency: number): number => Math.sign(1 - frequency) * Math.abs(1 / frequency - 1) ** SWITCHING;

/** The half of the search that finds buses: it chooses how often each line runs. */
export class Lending {
  /** For each line looked at, the change in each tile's accessibility for a unit of `longerWait`. */
  private readonly effects = new Map<RouteIndex, TileValues>();

  constructor(
    private readonly position: Position,
    private readonly slots: LineSlots,
    private readonly longestAddedWait: Seconds,
  ) {}

  /** Measures `count` more lines of these operators: those whose buses seem to do least, and a few whose buses do most. */
  survey(count: number, operators: ReadonlySet<string>): void {
    const { position } = this;
    const sensitivity = position.waitSensitivity();
    const lines = [...position.problem.buses.lines.values()]
      .filter(({ touchable, operator, route }) => touchable && operators.has(operator) && !this.effects.has(route.index))
      .map(({ route, services }) => ({
        route: route.index,
        buses: busesOf(services.filter(isFrequent)),
        cost: sensitivity.get(route.index) ?? 0,
      }))
      .filter(({ buses }) => buses >= FEWEST_BUSES);
    // Half the frequency doubles the wait and frees half the buses; about half of the first-order loss then comes true.
    const lenders = lines
      .filter(({ route }) => this.frequenciesOf(route)[0] < 1)
      .toSorted((a, b) => position.price * (b.buses - a.buses) - (b.cost - a.cost))
      .slice(0, count);
    const borrowers = lines.toSorted((a, b) => b.cost / b.buses - a.cost / a.buses).slice(0, Math.floor(count / 8));
    this.measureAll([...lenders, ...borrowers].map(({ route }) => route));
  }

  /** Sets each line to the frequency that pays best at the present price of a bus. */
  adjust(): void {
    const { position } = this;
    const routes = new Set([...this.effects.keys(), ...touchedRoutes(position.design)]);
    const ranked = [...routes].map((route) => ({ route, gain: this.bestGuess(route).gain })).sort((a, b) => b.gain - a.gain);
    for (const { route } of ranked) {
      if (position.overdraft < -AMPLE_BUSES && !position.design.frequencies.has(route)) continue;
      for (let attempt = 0; attempt < 2 && !position.work.isOver; attempt++) {
        const { frequency, gain } = this.bestGuess(route);
        if (gain < LEAST_GAIN || gain < LEAST_GAIN + this.slots.rent(route) || this.attempt(route, frequency)) break;
      }
    }
  }

  /** Measures the touched lines again, since other changes alter what their buses do. */
  remeasure(): void {
    this.measureAll([...touchedRoutes(this.position.design)]);
  }

  /** Gives back the buses that `design` borrows and has no use for, first to the lines that miss them most. */
  givenBack(design: Design, fits: (design: Design) => boolean): Design {
    const { valuation } = this.position;
    for (let current = design; ;) {
      const steps = [...current.frequencies].flatMap(([route, frequency]) => {
        const next = FREQUENCIES.find((other) => other > frequency);
        if (frequency > 1 || next === undefined || !fits(withFrequency(current, route, next))) return [];
        const effect = this.effects.get(route)?.reduce((sum, change, i) => sum + change * valuation.weights[i], 0) ?? 0;
        const buses = valuation.graph.line(route, next).buses - valuation.graph.line(route, frequency).buses;
        return [{ route, next, gain: (effect * (longerWait(next) - longerWait(frequency))) / (buses || 1) }];
      });
      const [best] = steps.sort((a, b) => b.gain - a.gain);
      if (!best) return current;
      current = withFrequency(current, best.route, best.next);
    }
  }

  /** Lowest first. */
  private frequenciesOf(route: RouteIndex): number[] {
    const { buses, settings } = this.position.problem;
    const line = buses.lines.get(route);
    if (!line?.mayLend) return FREQUENCIES.filter((frequency) => frequency >= 1);
    const wait = HOUR / 2 / Math.max(...line.services.map(({ perHour }) => perHour));
    return FREQUENCIES.filter(
      (frequency) => frequency >= settings.limits.keepDepartures && wait / frequency - wait <= this.longestAddedWait,
    );
  }

  private measureAll(routes: readonly RouteIndex[]): void {
    const { position } = this;
    const trials = [...new Set(position.work.isOver ? [] : routes)].map((route) => {
      const frequency = frequencyOf(position.design, route) === 1 ? this.frequenciesOf(route).find((other) => other !== 1)! : 1;
      return { route, frequency, design: withFrequency(position.design, route, frequency) };
    });
    position
      .evaluateAll(trials.map(({ design }) => design))
      .forEach((values, i) => this.learn(trials[i].route, trials[i].frequency, values));
  }

  private learn(route: RouteIndex, frequency: number, values: TileValues): void {
    const { position } = this;
    const step = longerWait(frequency) - longerWait(frequencyOf(position.design, route));
    this.effects.set(
      route,
      values.map((value, i) => (value - position.values[i]) / step),
    );
  }

  private bestGuess(route: RouteIndex): { frequency: number; gain: number } {
    const { position } = this;
    const [effect, current, score] = [this.effects.get(route), frequencyOf(position.design, route), position.score];
    let best = { frequency: current, gain: 0 };
    for (const frequency of effect ? this.frequenciesOf(route) : []) {
      const step = longerWait(frequency) - longerWait(current);
      const values = position.values.map((value, i) => value + effect![i] * step);
      const gain = position.scoreOf(withFrequency(position.design, route, frequency), values) - score;
      if (gain > best.gain) best = { frequency, gain };
    }
    return best;
  }

  private attempt(route: RouteIndex, frequency: number): boolean {
    const { position } = this;
    const changed = withFrequency(position.design, route, frequency);
    const values = position.evaluate(changed);
    this.learn(route, frequency, values);
    if (position.scoreOf(changed, values) < position.score + LEAST_GAIN + this.slots.rent(route)) return false;
    const design = this.slots.fit(changed, route);
    if (design) position.moveTo(design);
    return design !== undefined;
  }
}
