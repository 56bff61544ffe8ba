import type { Plan, TileReport } from '#events';
import type { Point } from '#geo';
import { measureName } from './names.js';
import { planViewSchema, type Impact, type PlanView, type TileView } from './views.js';

/** The name of the stop nearest to a point, where one is near. */
export type PlaceNamer = (point: Point) => string | undefined;

/** Nearly every tile loses a little to any closure. This much is a loss that riders notice. */
const NOTICEABLE_LOSS = 0.05;

function lossOf(tile: TileReport): number {
  return tile.normal > 0 ? 1 - tile.disrupted / tile.normal : 0;
}

function impactOf(tiles: readonly TileReport[], nameOf: PlaceNamer): Impact {
  const hit = tiles.filter((tile) => lossOf(tile) >= NOTICEABLE_LOSS);
  const hasResidents = tiles.some((tile) => tile.residents > 0);
  const worst = tiles.reduce((found, tile) => (lossOf(tile) > lossOf(found) ? tile : found));
  return {
    threshold: NOTICEABLE_LOSS,
    tilesHit: hit.length,
    residentsHit: hasResidents ? Math.round(hit.reduce((sum, tile) => sum + tile.residents, 0)) : undefined,
    worst: lossOf(worst) > 0 ? { loss: lossOf(worst), near: nameOf(worst) } : undefined,
  };
}

function busesOn({ added, blocks }: Plan['buses'], measureId: string): string[] {
  const tripIds = new Set(added.filter(({ measureIds }) => measureIds.includes(measureId)).map(({ id }) => id));
  return blocks
    .filter(({ duties }) => duties.some(({ kind, tripId }) => kind === 'new' && tripIds.has(tripId)))
    .map(({ id }) => id);
}

/** A plan without its bulk: the schema drops the bus trips, and the tiles, which are fetched apart. */
export function planViewOf(plan: Plan, nameOf: PlaceNamer): PlanView {
  const { added, retimed, cancelled } = plan.buses;
  const dropped = cancelled.filter((run) => !run.replacedBy);
  return planViewSchema.parse({
    ...plan,
    measures: plan.measures.map((measure) => ({
      ...measure,
      name: measureName(measure, plan.measures),
      busIds: busesOn(plan.buses, measure.id),
    })),
    lines: plan.lines.map((line) => ({
      ...line,
      tripsCancelled: dropped.filter(({ feed, routeId }) => feed === line.route.feed && routeId === line.route.routeId).length,
    })),
    impact: plan.tiles.length > 0 ? impactOf(plan.tiles, nameOf) : undefined,
    trips: { added: added.length, retimed: retimed.length, dropped: dropped.length },
  });
}

export function tileViewsOf(plan: Plan, nameOf: PlaceNamer): TileView[] {
  return plan.tiles.map((tile) => ({ ...tile, near: nameOf(tile) }));
}
