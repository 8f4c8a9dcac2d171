/** Finite strain in the reference configuration: the strain is H = F − 1, and the stress is P. */

import { copy, multiply, transposed } from '../../math/dense';
import { diagonalize } from '../../math/eigen';
import {
  addIdentity,
  fromPrincipal,
  greenStrain,
  strainTensor,
  volumeChange,
} from '../../math/tensor';
import { indexPairs, strainNames, stressNames } from '../../math/voigt';
import type { Field } from '../../mesh/fields';
import { gradientTerm, type Kinematics, smallStrain } from '../kinematics';

export const gradientNames = [
  'F11',
  'F12',
  'F13',
  'F21',
  'F22',
  'F23',
  'F31',
  'F32',
  'F33',
] as const;
export const piolaNames = ['P11', 'P12', 'P13', 'P21', 'P22', 'P23', 'P31', 'P32', 'P33'] as const;

/** The stretches' logarithms, and as the rows of `frame` their directions in the reference. */
export function principalStrains(H: Float64Array, frame: Float64Array): Float64Array {
  const E = strainTensor(greenStrain(H, new Float64Array(6)), new Float64Array(9));
  diagonalize(E, frame);
  return Float64Array.of(E[0], E[4], E[8]).map((e) => Math.log1p(2 * e) / 2);
}

/** ln V, Cauchy's stress P Fᵀ / J, and the volume ratio J. */
function measures(strain: Float64Array, stress: Float64Array): Field[] {
  const count = strain.length / 9;
  const [logarithmic, cauchy, J] = [6, 6, 1].map((n) => new Float64Array(n * count));
  const [H, P, F, frame] = [0, 1, 2, 3].map(() => new Float64Array(9));
  for (let p = 0; p < count; p++) {
    copy(strain, 9 * p, H, 0, 9);
    copy(stress, 9 * p, P, 0, 9);
    J[p] = 1 + volumeChange(H);
    const Ht = transposed(H, 3);
    fromPrincipal(principalStrains(Ht, frame), frame, 2, logarithmic.subarray(6 * p, 6 * p + 6));
    const tau = multiply(P, addIdentity(Ht, 1, F), 3);
    indexPairs.forEach(
      ([i, j], k) => (cauchy[6 * p + k] = (tau[3 * i + j] + tau[3 * j + i]) / (2 * J[p])),
    );
  }
  return [
    { name: 'strain', components: strainNames, values: logarithmic },
    { name: 'stress', components: stressNames, values: cauchy },
    { name: 'volumeRatio', components: [], values: J },
  ];
}

/** B is linear here too. What frees the elements from locking is not: see `MeanDilatation`. */
export const finiteStrain: Kinematics = {
  name: 'finite strain',
  size: 9,
  strainNames: gradientNames,
  stressNames: piolaNames,
  fields: smallStrain.fields,
  terms: (dimension) =>
    [0, 1, 2].flatMap((i) =>
      Array.from({ length: dimension }, (_, j) => gradientTerm(3 * i + j, i, j)),
    ),
  rotation(R: Float64Array, out: Float64Array): void {
    for (let at = 0, i = 0; i < 9; i += 3)
      for (let j = 0; j < 9; j += 3)
        for (let k = 0; k < 3; k++) for (let l = 0; l < 3; l++) out[at++] = R[i + k] * R[j + l];
  },
  measures,
};
