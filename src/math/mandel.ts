/**
 * Symmetric tensors with their shears times √2. Stresses and strains then have one form, and
 * products, inverses and rotations of fourth-order tensors are those of 6×6 matrices.
 */

import { identity } from './dense';
import { strainRotation } from './rotation';

/** Mandel components over those of a stress; an engineering strain over Mandel components. */
export const shearWeights: Float64Array = Float64Array.from([1, 1, 1, 2, 2, 2], Math.sqrt);

export const I6: Float64Array = identity(6);
/** The projectors on to volumetric and deviatoric tensors. */
export const J6: Float64Array = I6.map((_, at) => (at < 18 && at % 6 < 3 ? 1 / 3 : 0));
export const K6: Float64Array = I6.map((value, at) => value - J6[at]);

export const vector6 = (): Float64Array => new Float64Array(6);
export const matrix6 = (): Float64Array => new Float64Array(36);

/** Of each entry: a Mandel stiffness over the Voigt one, or a Voigt compliance over the Mandel one. */
export const entryWeights: Float64Array = I6.map(
  (_, at) => shearWeights[at % 6] * shearWeights[Math.floor(at / 6)],
);

export function mandelStiffness(voigt: Float64Array): Float64Array {
  return voigt.map((value, at) => value * entryWeights[at]);
}

export function voigtStiffness(mandel: Float64Array): Float64Array {
  return mandel.map((value, at) => value / entryWeights[at]);
}

/** The orthogonal matrix that gives components in a frame. */
export function mandelRotation(frame: Float64Array, out: Float64Array = matrix6()): Float64Array {
  strainRotation(frame, out);
  for (let i = 0; i < 3; i++)
    for (let j = 3; j < 6; j++) {
      out[6 * i + j] *= Math.SQRT2;
      out[6 * j + i] *= Math.SQRT1_2;
    }
  return out;
}

/** volumetric J + deviatoric K; for a stiffness those are 3 k and 2 μ. */
export function isotropic(
  volumetric: number,
  deviatoric: number,
  out: Float64Array = matrix6(),
): Float64Array {
  for (let i = 0; i < 36; i++) out[i] = volumetric * J6[i] + deviatoric * K6[i];
  return out;
}

/** The two coefficients of the isotropic part of a matrix. */
export function volumetricPart(C: Float64Array): number {
  return (C[0] + C[1] + C[2] + C[6] + C[7] + C[8] + C[12] + C[13] + C[14]) / 3;
}

export function deviatoricPart(C: Float64Array): number {
  return (C[0] + C[7] + C[14] + C[21] + C[28] + C[35] - volumetricPart(C)) / 5;
}

export function isIsotropic(C: Float64Array): boolean {
  const shear = deviatoricPart(C);
  const part = isotropic(volumetricPart(C), shear);
  return C.every((value, at) => Math.abs(value - part[at]) <= 1e-8 * shear);
}

export function meanOf(tensor: Float64Array): number {
  return (tensor[0] + tensor[1] + tensor[2]) / 3;
}

export function deviatorOf(tensor: Float64Array, out: Float64Array): Float64Array {
  const mean = meanOf(tensor);
  for (let i = 0; i < 6; i++) out[i] = i < 3 ? tensor[i] - mean : tensor[i];
  return out;
}

/** out += factor matrix x */
export function addProduct(
  out: Float64Array,
  matrix: Float64Array,
  x: Float64Array,
  factor: number = 1,
): void {
  const n = x.length;
  if (n === 6) return addProductOfSix(out, matrix, x, factor);
  for (let i = 0; i < out.length; i++) {
    let value = 0;
    for (let j = 0; j < n; j++) value += matrix[i * n + j] * x[j];
    out[i] += factor * value;
  }
}

/** The commonest width, with x held in registers. */
function addProductOfSix(
  out: Float64Array,
  a: Float64Array,
  x: Float64Array,
  factor: number,
): void {
  const x0 = factor * x[0];
  const x1 = factor * x[1];
  const x2 = factor * x[2];
  const x3 = factor * x[3];
  const x4 = factor * x[4];
  const x5 = factor * x[5];
  for (let i = 0, k = 0; i < out.length; i++, k += 6)
    out[i] +=
      a[k] * x0 + a[k + 1] * x1 + a[k + 2] * x2 + a[k + 3] * x3 + a[k + 4] * x4 + a[k + 5] * x5;
}

/** The product of matrices, from the left. All but the last are square; off the hot path. */
export function product(n: number, ...factors: Float64Array[]): Float64Array {
  return factors.reduceRight((right, left) => multiplyAny(left, right, n));
}

/** a b, for a with `inner` columns and b with as many rows. */
export function multiplyAny(a: Float64Array, b: Float64Array, inner: number): Float64Array {
  const [rows, columns] = [a.length / inner, b.length / inner];
  const out = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++)
    for (let k = 0; k < inner; k++) {
      const entry = a[i * inner + k];
      for (let j = 0; entry !== 0 && j < columns; j++)
        out[i * columns + j] += entry * b[k * columns + j];
    }
  return out;
}

/** a + factor b, as a new array. */
export function added(a: Float64Array, b: Float64Array, factor: number = 1): Float64Array {
  const out = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) out[i] = a[i] + factor * b[i];
  return out;
}

export function times(a: Float64Array, factor: number): Float64Array {
  return a.map((value) => factor * value);
}
