/** Plastic modes: traceless, orthogonal, within one region, and with ⟨μeq⟩ = 1 over the whole cell. */

import { addScaled, dot, scale, sum } from '../../math/dense';
import { combination, singularTriplets } from '../../math/linear-fit';
import { equivalentOf, meanProduct } from './cell-fields';

function normalized(field: Float64Array, weights: Float64Array): Float64Array {
  const mode = field.map((value, at) => (weights[Math.floor(at / 6)] > 0 ? value : 0));
  return scale(mode, 1 / dot(equivalentOf(mode), weights));
}

/** Below this share of the largest, an eigenvalue is that of noise, which scaling would blow up. */
const noise = 1e-7;

/** Proper orthogonal decomposition, by the method of snapshots. */
export function podModes(
  snapshots: readonly Float64Array[],
  weights: Float64Array,
  most: number,
): Float64Array[] {
  const gram = snapshots.map(() => new Float64Array(snapshots.length));
  snapshots.forEach((a, i) => {
    for (let j = 0; j <= i; j++)
      gram[i][j] = gram[j][i] = meanProduct(weights, a, snapshots[j], 0.5);
  });
  return singularTriplets(gram)
    .filter(({ value }, k, [largest]) => k < most && value > noise * largest.value)
    .map(({ right }) => normalized(combination(snapshots, right), weights));
}

/**
 * Splits a phase into regions of equal volume, from the points that flow least to those that flow
 * most. With one flow rule for all, a phase would start to flow everywhere at once.
 */
export function regionsOf(
  snapshots: readonly Float64Array[],
  weights: Float64Array,
  count: number,
): Float64Array[] {
  const activity = new Float64Array(weights.length);
  const flows = snapshots.map(equivalentOf);
  const least = 0.1 * Math.max(...flows.map((flow) => dot(flow, weights)));
  for (const flow of least > 0 ? flows : [])
    addScaled(activity, flow, 1 / Math.max(least, dot(flow, weights)), activity);
  const points = [...weights.keys()]
    .filter((p) => weights[p] > 0)
    .sort((p, q) => activity[p] - activity[q]);
  const regions = Array.from({ length: count }, () => new Float64Array(weights.length));
  const volume = sum(weights) / count;
  let [filled, region] = [0, 0];
  points.forEach((p, i) => {
    // Points that flow alike stay together, so that rounding does not break the cell's symmetry.
    if (i > 0 && activity[p] > (1 + 1e-5) * activity[points[i - 1]])
      region = Math.min(count - 1, Math.floor(filled / volume + 1e-9));
    regions[region][p] = weights[p];
    filled += weights[p];
  });
  return regions.filter((own) => own.some(Boolean));
}

// prettier-ignore
const deviators = [[2, -1, -1, 0, 0, 0], [0, 1, -1, 0, 0, 0], [0, 0, 0, 1, 0, 0], [0, 0, 0, 0, 1, 0], [0, 0, 0, 0, 0, 1]];

/** Those of transformation field analysis. */
export function uniformModes(weights: Float64Array): Float64Array[] {
  return deviators.map((e) =>
    normalized(
      new Float64Array(6 * weights.length).map((_, at) => e[at % 6]),
      weights,
    ),
  );
}
