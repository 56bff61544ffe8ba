import type { TileValues } from '#accessibility';
import type { Addition, Design } from '#dispatch';
import { DesignGraph, type Cost } from '../design-graph.js';
import type { Problem } from '../problem.js';
import { StationCover } from '../station-cover.js';

/** The headway graph is only near the timetable, so the search keeps this far inside the limit on a tile's loss. */
const TILE_LOSS_MARGIN = 0.8;
/** Penalties, in shares of the loss: for a tile wholly below its floor, a station with no bus, and all riders left behind. */
const BELOW_FLOOR = 3;
const UNCOVERED = 0.05;
const LEFT_BEHIND = 1;
/** What keeping each part is worth, against the gain that is worth a whole new plan. */
const KEPT = { addition: 0.3, frequency: 0.05 };
/** Buses of a town line cover about this much in an hour, which turns a shortage of kilometres into one of buses. */
const KM_PER_BUS_HOUR = 14;

/** What a design is worth, as a share of the loss, and what it needs. */
export class Valuation {
  readonly graph: DesignGraph;
  readonly cover: StationCover;
  /** Per tile: the worth of a unit of accessibility, and the level below which the tile may not fall. */
  readonly weights: TileValues;
  readonly floors: TileValues;
  /** Whether a station with no bus counts against a design. */
  mindsCover = true;
  private readonly ceilings: TileValues;
  private readonly riders: number;

  /** Keeping a part of the design `inForce` is worth a little, since changing it means new orders. */
  constructor(
    private readonly problem: Problem,
    private readonly inForce: Design,
  ) {
    const { ground, settings, stations } = problem;
    const before = ground.disrupted.accessibility;
    this.graph = new DesignGraph(problem);
    this.cover = new StationCover(problem, this.graph);
    const byResidents = settings.search.weighting === 'residents' && ground.tiles.some(({ residents }) => residents > 0);
    const sizes = Float64Array.from(ground.tiles, (tile, i) => (byResidents ? tile.residents : ground.sizes[i]));
    const loss = sizes.reduce((sum, size, i) => sum + size * Math.max(0, ground.normal[i] - before[i]), 0);
    this.weights = sizes.map((size) => (loss > 0 ? size / loss : 0));
    this.floors = before.map((value) => value * (1 - settings.limits.worstTileLoss * TILE_LOSS_MARGIN));
    this.ceilings = before.map((value, i) =>
      settings.search.objective === 'total' ? Infinity : Math.max(value, ground.normal[i]),
    );
    this.riders = stations.reduce((sum, { ridersPerHour }) => sum + ridersPerHour, 0);
  }

  /** Accessibility won, with no penalty. */
  gain(values: TileValues): number {
    const before = this.problem.ground.disrupted.accessibility;
    let gain = 0;
    for (let i = 0; i < values.length; i++) gain += this.weights[i] * (Math.min(values[i], this.ceilings[i]) - before[i]);
    return gain;
  }

  /** The gain, less the price of the kilometres and the penalties for the limits that the design misses. */
  worth(design: Design, values: TileValues): number {
    const { limits, search } = this.problem.settings;
    let worth = this.gain(values);
    for (let i = 0; i < values.length; i++)
      if (values[i] < this.floors[i]) worth -= BELOW_FLOOR * (1 - values[i] / this.floors[i]);
    const { uncovered, leftBehind } = this.cover.of(design);
    if (limits.requireCoverage && this.mindsCover) worth -= UNCOVERED * uncovered.length;
    if (limits.requireCapacity && leftBehind > 0) worth -= (LEFT_BEHIND * leftBehind) / this.riders;
    const kmPerHour = this.graph.parts(design).reduce((sum, { part }) => sum + part.kmPerHour, 0);
    return worth - (search.kilometrePrice * Math.max(0, kmPerHour)) / 100 + search.worthChanging * this.kept(design);
  }

  private kept(design: Design): number {
    const sameStops = (a: Addition, b: Addition): boolean =>
      a.route === b.route && a.out.length === b.out.length && a.out.every((stop, i) => stop === b.out[i]);
    const additions = this.inForce.additions.filter((old) => design.additions.some((addition) => sameStops(old, addition)));
    const lines = [...this.inForce.frequencies].filter(([route, frequency]) => design.frequencies.get(route) === frequency);
    return KEPT.addition * additions.length + KEPT.frequency * lines.length;
  }

  /** The buses that a part takes from the budget; negative for one that gives some. */
  need(cost: Cost): number {
    return cost.buses + cost.resting;
  }

  /** By operator. */
  needs(design: Design): Map<string, number> {
    const needs = new Map<string, number>();
    for (const { route, part } of this.graph.parts(design)) {
      const operator = this.problem.buses.operatorOf(route);
      needs.set(operator, (needs.get(operator) ?? 0) + this.need(part));
    }
    return needs;
  }

  /** Buses over the budget; negative where some are left. One operator's surplus is no use to another. */
  overdraft(design: Design): number {
    const { limits } = this.problem.settings;
    const needs = [...this.needs(design).values()];
    const borrowed = needs.reduce((sum, need) => sum + Math.max(0, need), 0);
    const buses = (borrowed > limits.extraBuses ? borrowed : needs.reduce((a, b) => a + b, 0)) - limits.extraBuses;
    if (limits.allowAddedKilometres) return buses;
    return Math.max(buses, this.graph.parts(design).reduce((sum, { part }) => sum + part.kmPerHour, 0) / KM_PER_BUS_HOUR);
  }
}
