/** What a virtual test reports of finite strain. */

import { principalStrains } from '../../material/finite/kinematics';
import { inverse, multiply, toRows, transposed } from '../../math/dense';
import { addIdentity, fromPrincipal, volumeChange } from '../../math/tensor';
import { indexPairs } from '../../math/voigt';

/** Symmetric tensors have six components, and only `lagrangianStrain` has engineering shears. */
export interface FiniteMeasures {
  /** FᵀF and FFᵀ. */
  C: number[][];
  b: number[][];
  /** From the largest down. */
  stretches: number[][];
  /** ln C / 2 */
  lagrangianStrain: number[][];
  /** The second Piola-Kirchhoff stress, F⁻¹ P. */
  S: number[][];
}

export interface FiniteHistory {
  F: number[][][];
  P: number[][][];
}

const symmetricPart = (A: Float64Array): number[] =>
  indexPairs.map(([i, j]) => (A[3 * i + j] + A[3 * j + i]) / 2);

export function addFiniteRow(
  H: Float64Array,
  P: Float64Array,
  history: FiniteHistory,
  measures: FiniteMeasures,
): void {
  const F = addIdentity(H, 1, new Float64Array(9));
  const [Ft, frame] = [transposed(F, 3), new Float64Array(9)];
  const logarithms = principalStrains(H, frame);
  history.F.push(toRows(F, 3));
  history.P.push(toRows(P, 3));
  measures.C.push(symmetricPart(multiply(Ft, F, 3)));
  measures.b.push(symmetricPart(multiply(F, Ft, 3)));
  measures.stretches.push([...logarithms].map(Math.exp).sort((x, y) => y - x));
  measures.lagrangianStrain.push([...fromPrincipal(logarithms, frame, 2, new Float64Array(6))]);
  measures.S.push(symmetricPart(multiply(inverse(F, 3), P, 3)));
}

/** To add to the message of a test that gave up at H. */
export function explainCollapse(H: Float64Array): string {
  return volumeChange(H) < -0.95
    ? ' Here the path takes det F to 0; a rotation needs a table of its steps.'
    : '';
}
