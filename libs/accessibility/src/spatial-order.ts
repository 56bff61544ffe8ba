import type { Point } from '#geo';

/**
 * Orders points so that each run of `groupSize` lies close together, by halving the longer side again and again.
 * Neighbouring origins share their paths, so a compact block settles in fewer steps and a change touches fewer blocks.
 */
export function spatialOrder(points: readonly Point[], groupSize: number): number[] {
  const squeeze = Math.cos(((points[0]?.lat ?? 0) * Math.PI) / 180);
  const east = Float64Array.from(points, (point) => point.lon * squeeze);
  const north = Float64Array.from(points, (point) => point.lat);

  function spread(axis: Float64Array, indexes: readonly number[]): number {
    let [low, high] = [Infinity, -Infinity];
    for (const index of indexes) {
      low = Math.min(low, axis[index]);
      high = Math.max(high, axis[index]);
    }
    return high - low;
  }

  function order(indexes: number[]): number[] {
    if (indexes.length <= groupSize) return indexes;
    const axis = spread(east, indexes) > spread(north, indexes) ? east : north;
    indexes.sort((a, b) => axis[a] - axis[b]);
    const half = Math.ceil(indexes.length / groupSize / 2) * groupSize;
    return order(indexes.slice(0, half)).concat(order(indexes.slice(half)));
  }

  return order(points.map((_, index) => index));
}
