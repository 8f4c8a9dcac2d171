/** Plastic modes: traceless, orthogonal, within one region, and with ⟨μeq⟩ = 1 over the whole cell. */

import { dot, scale } from '../../math/dense';
import { combination, singularTriplets } from '../../math/least-squares';
import { equivalentOf, meanProduct, restricted, type Zone } from './cell-fields';

export interface Basis {
  /** At the points of their region. */
  readonly modes: readonly Float64Array[];
  /** Of the snapshots' correlation, also those whose modes were left out. */
  readonly eigenvalues?: readonly number[];
}

function normalized(mode: Float64Array, weights: Float64Array): Float64Array {
  return scale(mode, 1 / dot(equivalentOf(mode), weights));
}

/** Below this share of the largest, an eigenvalue is that of noise, which scaling would blow up. */
const noise = 1e-12;

/** Proper orthogonal decomposition, by the method of snapshots. */
export function podBasis(snapshots: readonly Float64Array[], region: Zone, most: number): Basis {
  const { weights } = region;
  const own = snapshots.map((snapshot) => restricted(snapshot, region));
  const gram = own.map(() => new Float64Array(own.length));
  own.forEach((a, i) => {
    for (let j = 0; j <= i; j++) gram[i][j] = gram[j][i] = meanProduct(weights, a, own[j], 0.5);
  });
  const triplets = singularTriplets(gram);
  return {
    modes: triplets
      .filter(({ value }, k) => k < most && value > noise * triplets[0].value)
      .map(({ right }) => normalized(combination(own, right), weights)),
    eigenvalues: triplets.map(({ value }) => value),
  };
}

// prettier-ignore
const deviators = [[2, -1, -1, 0, 0, 0], [0, 1, -1, 0, 0, 0], [0, 0, 0, 1, 0, 0], [0, 0, 0, 0, 1, 0], [0, 0, 0, 0, 0, 1]];

/** That of transformation field analysis. */
export function uniformBasis({ weights }: Zone): Basis {
  const field = (e: number[]): Float64Array =>
    new Float64Array(6 * weights.length).map((_, at) => e[at % 6]);
  return { modes: deviators.map((e) => normalized(field(e), weights)) };
}
