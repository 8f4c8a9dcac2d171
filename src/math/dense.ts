/** Small dense algebra. A matrix is a flat array, by rows. */

import { InputError } from '../base/errors';

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export function distance(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] - b[i]) ** 2;
  return Math.sqrt(sum);
}

export function sum(values: Float64Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** out = a + factor b */
export function addScaled(
  a: Float64Array,
  b: Float64Array,
  factor: number,
  out: Float64Array,
): void {
  for (let i = 0; i < out.length; i++) out[i] = a[i] + factor * b[i];
}

export function scale(values: Float64Array, factor: number): Float64Array {
  for (let i = 0; i < values.length; i++) values[i] *= factor;
  return values;
}

/** out = matrix x */
export function apply(matrix: Float64Array, x: Float64Array, out: Float64Array): Float64Array {
  const n = x.length;
  for (let i = 0; i < out.length; i++) {
    let value = 0;
    for (let j = 0; j < n; j++) value += matrix[i * n + j] * x[j];
    out[i] = value;
  }
  return out;
}

/** out = a b, for square matrices of order n. `out` must be neither of them. */
export function multiply(
  a: Float64Array,
  b: Float64Array,
  n: number,
  out: Float64Array = new Float64Array(n * n),
): Float64Array {
  if (n === 6) return multiplySix(a, b, out);
  for (let i = 0; i < n; i++)
    for (let j = 0; j < n; j++) {
      let value = 0;
      for (let k = 0; k < n; k++) value += a[i * n + k] * b[k * n + j];
      out[i * n + j] = value;
    }
  return out;
}

/** The commonest order, with a row of `a` held in registers. */
function multiplySix(a: Float64Array, b: Float64Array, out: Float64Array): Float64Array {
  for (let i = 0; i < 36; i += 6) {
    const a0 = a[i];
    const a1 = a[i + 1];
    const a2 = a[i + 2];
    const a3 = a[i + 3];
    const a4 = a[i + 4];
    const a5 = a[i + 5];
    for (let j = 0; j < 6; j++)
      out[i + j] =
        a0 * b[j] +
        a1 * b[j + 6] +
        a2 * b[j + 12] +
        a3 * b[j + 18] +
        a4 * b[j + 24] +
        a5 * b[j + 30];
  }
  return out;
}

export function transposed(matrix: Float64Array, n: number): Float64Array {
  return matrix.map((_, at) => matrix[(at % n) * n + Math.floor(at / n)]);
}

export function diagonal(values: readonly number[]): Float64Array {
  const n = values.length;
  const matrix = new Float64Array(n * n);
  values.forEach((value, i) => (matrix[i * n + i] = value));
  return matrix;
}

export function identity(n: number): Float64Array {
  return diagonal(new Array<number>(n).fill(1));
}

/**
 * Overwrites `rhs` (n rows) with matrix⁻¹ rhs, and destroys `matrix`. Gauss elimination with row
 * pivoting that allocates nothing, for use inside laws. False if the matrix is singular.
 */
export function solveInPlace(matrix: Float64Array, rhs: Float64Array, n: number): boolean {
  const columns = rhs.length / n;
  for (let k = 0; k < n; k++) {
    let pivot = k;
    for (let i = k + 1; i < n; i++)
      if (Math.abs(matrix[i * n + k]) > Math.abs(matrix[pivot * n + k])) pivot = i;
    if (!(Math.abs(matrix[pivot * n + k]) > 0)) return false;
    if (pivot !== k) {
      swapRows(matrix, n, k, pivot);
      swapRows(rhs, columns, k, pivot);
    }
    for (let i = k + 1; i < n; i++) {
      const factor = matrix[i * n + k] / matrix[k * n + k];
      for (let j = k + 1; j < n; j++) matrix[i * n + j] -= factor * matrix[k * n + j];
      for (let j = 0; j < columns; j++) rhs[i * columns + j] -= factor * rhs[k * columns + j];
    }
  }
  for (let i = n - 1; i >= 0; i--)
    for (let j = 0; j < columns; j++) {
      let value = rhs[i * columns + j];
      for (let k = i + 1; k < n; k++) value -= matrix[i * n + k] * rhs[k * columns + j];
      rhs[i * columns + j] = value / matrix[i * n + i];
    }
  return true;
}

function swapRows(matrix: Float64Array, width: number, a: number, b: number): void {
  for (let j = 0; j < width; j++) {
    const kept = matrix[a * width + j];
    matrix[a * width + j] = matrix[b * width + j];
    matrix[b * width + j] = kept;
  }
}

/** The inverse of a matrix that is regular in theory. Rounding can spoil that for absurd constants. */
export function inverse(matrix: Float64Array, n: number): Float64Array {
  const result = identity(n);
  if (solveInPlace(matrix.slice(), result, n)) return result;
  throw new InputError('a matrix that follows from the constants is singular to rounding', {
    remedy: 'Check for a constant that is many orders of magnitude off the others',
  });
}

/**
 * The rows of a symmetric matrix at which elimination finds no positive pivot: none if it is
 * positive definite. A pivot counts as zero below `tolerance` times its diagonal entry.
 */
export function deficientRows(matrix: Float64Array, n: number, tolerance: number): number[] {
  const a = matrix.slice();
  const rows: number[] = [];
  for (let k = 0; k < n; k++) {
    if (!(a[k * n + k] > tolerance * Math.abs(matrix[k * n + k]))) {
      rows.push(k);
      continue;
    }
    for (let i = k + 1; i < n; i++)
      for (let j = k + 1; j < n; j++) a[i * n + j] -= (a[i * n + k] * a[k * n + j]) / a[k * n + k];
  }
  return rows;
}

export function toRows(matrix: Float64Array, width: number): number[][] {
  return Array.from({ length: matrix.length / width }, (_, i) => [
    ...matrix.subarray(i * width, (i + 1) * width),
  ]);
}

/** Copies `count` numbers. For a few, this is much faster than `set` on a new subarray. */
export function copy(
  from: Float64Array,
  fromStart: number,
  to: Float64Array,
  toStart: number,
  count: number,
): void {
  for (let i = 0; i < count; i++) to[toStart + i] = from[fromStart + i];
}

/** The inverse of a regular 3×3 matrix, by cofactors. */
export function invert3(a: Float64Array, out: Float64Array): void {
  out[0] = a[4] * a[8] - a[5] * a[7];
  out[1] = a[2] * a[7] - a[1] * a[8];
  out[2] = a[1] * a[5] - a[2] * a[4];
  out[3] = a[5] * a[6] - a[3] * a[8];
  out[4] = a[0] * a[8] - a[2] * a[6];
  out[5] = a[2] * a[3] - a[0] * a[5];
  out[6] = a[3] * a[7] - a[4] * a[6];
  out[7] = a[1] * a[6] - a[0] * a[7];
  out[8] = a[0] * a[4] - a[1] * a[3];
  const reciprocal = 1 / (a[0] * out[0] + a[1] * out[3] + a[2] * out[6]);
  for (let i = 0; i < 9; i++) out[i] *= reciprocal;
}

/** xᵀ matrix x */
export function quadraticForm(matrix: Float64Array, x: Float64Array): number {
  const n = x.length;
  let total = 0;
  for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) total += x[i] * matrix[i * n + j] * x[j];
  return total;
}

/** Whether no eigenvalue of a symmetric matrix is negative, beyond rounding beside `size`. */
export function isSemidefinite(matrix: Float64Array, n: number, size: number): boolean {
  const raised = matrix.map((value, at) => (at % (n + 1) === 0 ? value + 1e-9 * size : value));
  return deficientRows(raised, n, 0).length === 0;
}

/** `count` columns from `first` on, of a table whose rows have `width`. */
export function pickColumns(
  table: Float64Array,
  width: number,
  first: number,
  count: number,
): Float64Array {
  const rows = table.length / width;
  const out = new Float64Array(rows * count);
  for (let row = 0; row < rows; row++) copy(table, row * width + first, out, row * count, count);
  return out;
}
