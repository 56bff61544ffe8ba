import { PointIndex, type Point } from '#geo';

/**
 * DBSCAN with one point enough (Table 3), where every point is a core point and none is noise.
 * Gives positions in `points`, rising within each cluster, and the clusters in the order of their first point.
 */
export function clusterPoints(points: readonly Point[], epsMetres: number): number[][] {
  const index = new PointIndex(points.map(({ lat, lon }, position) => ({ lat, lon, position })));
  const taken = new Set<number>();
  const clusters: number[][] = [];
  for (const seed of points.keys()) {
    if (taken.has(seed)) continue;
    const members = new Set([seed]);
    for (const member of members) {
      taken.add(member);
      for (const { item } of index.within(points[member], epsMetres)) members.add(item.position);
    }
    clusters.push([...members].sort((a, b) => a - b));
  }
  return clusters;
}
