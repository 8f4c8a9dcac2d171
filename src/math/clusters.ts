/** Weighted k-means, with no random start: the widest cluster is halved until there are enough. */

import { addScaled, distance, dot, scale } from './dense';

/** The indices of its members. */
type Cluster = readonly number[];

const rounds = 6;

export function clustersOf(
  x: readonly Float64Array[],
  weights: Float64Array,
  count: number,
): Cluster[] {
  const total = (cluster: Cluster, of: (p: number) => number): number =>
    cluster.reduce((sum, p) => sum + weights[p] * of(p), 0);
  const centreOf = (cluster: Cluster): Float64Array => {
    const centre = new Float64Array(x[0].length);
    for (const p of cluster) addScaled(centre, x[p], weights[p], centre);
    return scale(centre, 1 / total(cluster, () => 1));
  };
  const spreadOf = (cluster: Cluster): number => {
    const centre = centreOf(cluster);
    return total(cluster, (p) => distance(x[p], centre) ** 2);
  };

  /** Across its longest axis, which power iteration finds. */
  const halves = (cluster: Cluster): Cluster[] => {
    const centre = centreOf(cluster);
    let axis: Float64Array = centre.map((value, i) => value + Math.sin(i + 1));
    for (let round = 0; round < 10; round++) {
      const [next, level] = [new Float64Array(axis.length), dot(centre, axis)];
      for (const p of cluster) addScaled(next, x[p], weights[p] * (dot(x[p], axis) - level), next);
      axis = scale(next, 1 / Math.sqrt(dot(next, next)));
    }
    const level = dot(centre, axis);
    return [true, false].map((side) => cluster.filter((p) => dot(x[p], axis) > level === side));
  };

  /** Lloyd's step: each point joins the nearest centre. */
  const regrouped = (clusters: readonly Cluster[]): Cluster[] => {
    const centres = clusters.filter(({ length }) => length > 0).map(centreOf);
    const groups = centres.map((): number[] => []);
    x.forEach((point, p) => {
      const gaps = centres.map((centre) => distance(point, centre));
      groups[gaps.indexOf(Math.min(...gaps))].push(p);
    });
    return groups.filter(({ length }) => length > 0);
  };

  let clusters: Cluster[] = [[...x.keys()]];
  const noise = 1e-8 * total(clusters[0], (p) => dot(x[p], x[p]));
  for (let split = 1; split < count; split++) {
    const spreads = clusters.map(spreadOf);
    const widest = spreads.indexOf(Math.max(...spreads));
    if (!(spreads[widest] > noise)) break;
    clusters = clusters.toSpliced(widest, 1, ...halves(clusters[widest]));
    for (let round = 0; round < rounds; round++) clusters = regrouped(clusters);
  }
  return clusters;
}
