import type { TileValues } from '#accessibility';
import type { Design } from '#dispatch';
import type { RouteIndex } from '#schedule';
import { busesOf, isFrequent } from '../bus-network.js';
import { frequencyOf } from '../design-graph.js';
import type { LineSlots } from './line-slots.js';
import { withFrequency, type Position } from './position.js';

const FREQUENCIES = [1 / 3, 1 / 2, 3 / 5, 2 / 3, 3 / 4, 5 / 6, 1, 5 / 4, 3 / 2, 2];
/** A line with fewer buses on its frequent patterns has none to lend. */
const FEWEST_BUSES = 1.5;
/** A change must win this share of the loss to be worth new orders for a line. */
const LEAST_GAIN = 0.0003;
/** Riders who can switch to another line do, so a tile's loss grows more slowly than the wait. */
const SWITCHING = 0.85;

const longerWait = (frequency: number): number => Math.sign(1 - frequency) * Math.abs(1 / frequency - 1) ** SWITCHING;

/** The half of the search that finds buses: it chooses how often each line runs. */
export class Lending {
  /** For each line looked at, the change in each tile's accessibility for a unit of `longerWait`. */
  private readonly effects = new Map<RouteIndex, TileValues>();
  private readonly frequencies: number[];

  constructor(
    private readonly position: Position,
    private readonly slots: LineSlots,
  ) {
    this.frequencies = FREQUENCIES.filter((frequency) => frequency >= position.problem.settings.limits.keepDepartures);
  }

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
    const lenders = lines.toSorted((a, b) => position.price * (b.buses - a.buses) - (b.cost - a.cost)).slice(0, count);
    const borrowers = lines.toSorted((a, b) => b.cost / b.buses - a.cost / a.buses).slice(0, Math.floor(count / 8));
    for (const { route } of new Set([...lenders, ...borrowers])) {
      if (position.work.isOver) return;
      this.measure(route, frequencyOf(position.design, route) === 1 ? this.frequencies[0] : 1);
    }
  }

  /** Sets each line to the frequency that pays best at the present price of a bus. */
  adjust(): void {
    const { position } = this;
    const routes = new Set([...this.effects.keys(), ...position.design.frequencies.keys(), ...this.extendedRoutes()]);
    const ranked = [...routes].map((route) => ({ route, gain: this.bestGuess(route).gain })).sort((a, b) => b.gain - a.gain);
    for (const { route } of ranked) {
      for (let attempt = 0; attempt < 2 && !position.work.isOver; attempt++) {
        const { frequency, gain } = this.bestGuess(route);
        if (gain < LEAST_GAIN || gain < LEAST_GAIN + this.slots.rent(route) || this.attempt(route, frequency)) break;
      }
    }
  }

  /** Measures the touched lines again, since other changes alter what their buses do. */
  remeasure(): void {
    const { position } = this;
    for (const route of new Set([...position.design.frequencies.keys(), ...this.extendedRoutes()])) {
      if (!position.work.isOver) this.measure(route, frequencyOf(position.design, route) === 1 ? this.frequencies[0] : 1);
    }
  }

  private extendedRoutes(): RouteIndex[] {
    return this.position.design.additions.filter(({ kind }) => kind === 'extension').map(({ route }) => route);
  }

  private measure(route: RouteIndex, frequency: number): { design: Design; values: TileValues } {
    const { position } = this;
    const design = withFrequency(position.design, route, frequency);
    const step = longerWait(frequency) - longerWait(frequencyOf(position.design, route));
    const values = step ? position.evaluate(design) : position.values;
    if (step)
      this.effects.set(
        route,
        values.map((value, i) => (value - position.values[i]) / step),
      );
    return { design, values };
  }

  private bestGuess(route: RouteIndex): { frequency: number; gain: number } {
    const { position } = this;
    const [effect, current, score] = [this.effects.get(route), frequencyOf(position.design, route), position.score];
    let best = { frequency: current, gain: 0 };
    for (const frequency of effect ? this.frequencies : []) {
      const step = longerWait(frequency) - longerWait(current);
      const values = position.values.map((value, i) => value + effect![i] * step);
      const gain = position.scoreOf(withFrequency(position.design, route, frequency), values) - score;
      if (gain > best.gain) best = { frequency, gain };
    }
    return best;
  }

  private attempt(route: RouteIndex, frequency: number): boolean {
    const { position } = this;
    const measured = this.measure(route, frequency);
    if (position.scoreOf(measured.design, measured.values) < position.score + LEAST_GAIN + this.slots.rent(route)) return false;
    const design = this.slots.fit(measured.design, route);
    if (design) position.moveTo(design);
    return design !== undefined;
  }
}
