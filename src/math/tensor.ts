/** Tensors of finite strain. H is a displacement gradient F − 1; unsymmetric tensors are 3×3 by rows. */

import { indexPairs, voigtIndex } from './voigt';

/** det (1 + H) − 1, without the rounding of the sum. */
export function volumeChange(H: Float64Array): number {
  const minor0 = H[4] * H[8] - H[5] * H[7];
  const minors = minor0 + H[0] * (H[4] + H[8]) - H[1] * H[3] - H[2] * H[6];
  const determinant =
    H[0] * minor0 + H[1] * (H[5] * H[6] - H[3] * H[8]) + H[2] * (H[3] * H[7] - H[4] * H[6]);
  return H[0] + H[4] + H[8] + minors + determinant;
}

/** out = factor 1 + A */
export function addIdentity(A: Float64Array, factor: number, out: Float64Array): Float64Array {
  for (let i = 0; i < 9; i++) out[i] = A[i];
  for (let i = 0; i < 9; i += 4) out[i] += factor;
  return out;
}

/** (1 + A) (1 + B) − 1, into an array that is neither. */
export function compose(A: Float64Array, B: Float64Array, out: Float64Array): void {
  for (let i = 0; i < 9; i += 3)
    for (let j = 0; j < 3; j++)
      out[i + j] = A[i + j] + B[i + j] + A[i] * B[j] + A[i + 1] * B[3 + j] + A[i + 2] * B[6 + j];
}

/** (FᵀF − 1) / 2, with engineering shears. */
export function greenStrain(H: Float64Array, out: Float64Array): Float64Array {
  for (let k = 0; k < 6; k++) {
    const i = indexPairs[k][0];
    const j = indexPairs[k][1];
    const twice =
      H[3 * i + j] + H[3 * j + i] + H[i] * H[j] + H[3 + i] * H[3 + j] + H[6 + i] * H[6 + j];
    out[k] = k < 3 ? twice / 2 : twice;
  }
  return out;
}

/** A strain with engineering shears as a 3×3 tensor. */
export function strainTensor(strain: Float64Array, out: Float64Array): Float64Array {
  for (let i = 0; i < 9; i++) out[i] = i % 4 === 0 ? strain[i >> 2] : strain[voigtIndex[i]] / 2;
  return out;
}

/** Σ values[a] nₐ ⊗ nₐ, with nₐ the rows of `frame`. Its shears are multiplied by `shear`. */
export function fromPrincipal(
  values: Float64Array,
  frame: Float64Array,
  shear: 1 | 2,
  out: Float64Array,
): Float64Array {
  for (let k = 0; k < 6; k++) {
    const i = indexPairs[k][0];
    const j = indexPairs[k][1];
    let entry = 0;
    for (let a = 0; a < 3; a++) entry += values[a] * frame[3 * a + i] * frame[3 * a + j];
    out[k] = k < 3 ? entry : shear * entry;
  }
  return out;
}

/** D += factor (Aᵢₖ Bⱼₗ + Aᵢₗ Bⱼₖ + Bᵢₖ Aⱼₗ + Bᵢₗ Aⱼₖ) / 4, for A and B stored like stresses. */
export function addCrossed(
  D: Float64Array,
  A: Float64Array,
  B: Float64Array,
  factor: number,
): void {
  for (let row = 0; row < 6; row++) {
    const i = 3 * indexPairs[row][0];
    const j = 3 * indexPairs[row][1];
    for (let column = 0; column < 6; column++) {
      const ik = voigtIndex[i + indexPairs[column][0]];
      const il = voigtIndex[i + indexPairs[column][1]];
      const jk = voigtIndex[j + indexPairs[column][0]];
      const jl = voigtIndex[j + indexPairs[column][1]];
      D[6 * row + column] +=
        (factor / 4) * (A[ik] * B[jl] + A[il] * B[jk] + B[ik] * A[jl] + B[il] * A[jk]);
    }
  }
}

/** out = Tᵀ D T, for a 6×6 D and a T of six rows. `work` is as large as T. */
export function pullBack(
  D: Float64Array,
  T: Float64Array,
  work: Float64Array,
  out: Float64Array,
): void {
  const n = T.length / 6;
  for (let i = 0; i < 6; i++) {
    const at = 6 * i;
    for (let j = 0; j < n; j++)
      work[i * n + j] =
        D[at] * T[j] +
        D[at + 1] * T[n + j] +
        D[at + 2] * T[2 * n + j] +
        D[at + 3] * T[3 * n + j] +
        D[at + 4] * T[4 * n + j] +
        D[at + 5] * T[5 * n + j];
  }
  for (let i = 0; i < n; i++) {
    const t0 = T[i];
    const t1 = T[n + i];
    const t2 = T[2 * n + i];
    const t3 = T[3 * n + i];
    const t4 = T[4 * n + i];
    const t5 = T[5 * n + i];
    for (let j = 0; j < n; j++)
      out[i * n + j] =
        t0 * work[j] +
        t1 * work[n + j] +
        t2 * work[2 * n + j] +
        t3 * work[3 * n + j] +
        t4 * work[4 * n + j] +
        t5 * work[5 * n + j];
  }
}
