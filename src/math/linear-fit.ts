/** Linear least squares. A matrix is a list of its columns. */

import { addScaled, dot, scale } from './dense';

export type Columns = readonly Float64Array[];

/** Σ x[j] columns[j] */
export function combination(columns: Columns, x: ArrayLike<number>): Float64Array {
  const total = new Float64Array(columns[0].length);
  columns.forEach((column, j) => addScaled(total, column, x[j], total));
  return total;
}

/** By QR (modified Gram-Schmidt). A column that depends on those before it gets 0. */
export function leastSquares(columns: Columns, rhs: Float64Array): number[] {
  const n = columns.length;
  const Q = [...columns, rhs].map((column) => column.slice());
  const R = columns.map((column, k) => {
    const row = new Float64Array(n + 1);
    const length = Math.sqrt(dot(Q[k], Q[k]));
    if (!(length > 1e-13 * Math.sqrt(dot(column, column)))) return row;
    scale(Q[k], 1 / (row[k] = length));
    for (let j = k + 1; j <= n; j++) addScaled(Q[j], Q[k], -(row[j] = dot(Q[k], Q[j])), Q[j]);
    return row;
  });
  const x = columns.map(() => 0);
  for (let k = n - 1; k >= 0; k--)
    if (R[k][k] > 0) x[k] = x.reduce((rest, xj, j) => rest - R[k][j] * xj, R[k][n]) / R[k][k];
  return x;
}

/** With no negative unknown (Lawson and Hanson, 1974, "Solving least squares problems"). */
export function nonNegativeLeastSquares(columns: Columns, rhs: Float64Array): number[] {
  const x = columns.map(() => 0);
  const noise = 1e-10 * Math.sqrt(dot(rhs, rhs));
  let free: number[] = [];
  for (let round = 0; round < 3 * columns.length; round++) {
    const residual = combination([rhs, combination(columns, x)], [1, -1]);
    const gains = columns.map((c, j) => (x[j] > 0 ? 0 : dot(c, residual) / Math.sqrt(dot(c, c))));
    const best = Math.max(...gains);
    if (!(best > noise)) break;
    free.push(gains.indexOf(best));
    for (let share = 0; share < 1;) {
      const wanted = leastSquares(
        free.map((j) => columns[j]),
        rhs,
      );
      const room = free.map((j, k) => (wanted[k] < 0 ? x[j] / (x[j] - wanted[k]) : Infinity));
      share = Math.min(1, ...room);
      free.forEach((j, k) => (x[j] = room[k] === share ? 0 : x[j] + share * (wanted[k] - x[j])));
      free = free.filter((j) => x[j] > 0);
    }
  }
  return x;
}

export interface SingularTriplet {
  readonly value: number;
  /** The left vector times the value, and the right vector. */
  readonly image: Float64Array;
  readonly right: Float64Array;
}

/** The singular value decomposition by one-sided Jacobi rotations, largest value first. */
export function singularTriplets(columns: Columns): SingularTriplet[] {
  const n = columns.length;
  const A = columns.map((column) => column.slice());
  const V = columns.map((_, j) => new Float64Array(n).fill(1, j, j + 1));
  for (let sweep = 0, turned = true; turned && sweep < 40; sweep++) {
    turned = false;
    for (let i = 0; i < n; i++)
      for (let j = i + 1; j < n; j++) {
        const [a, b, c] = [dot(A[i], A[i]), dot(A[j], A[j]), dot(A[i], A[j])];
        if (!(Math.abs(c) > 1e-14 * Math.sqrt(a * b))) continue;
        const angle = Math.atan((2 * c) / (a - b)) / 2;
        rotate(A[i], A[j], angle);
        rotate(V[i], V[j], angle);
        turned = true;
      }
  }
  return A.map((image, j) => ({ value: Math.sqrt(dot(image, image)), image, right: V[j] })).sort(
    (a, b) => b.value - a.value,
  );
}

function rotate(x: Float64Array, y: Float64Array, angle: number): void {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  for (let i = 0; i < x.length; i++) {
    const old = x[i];
    x[i] = cos * old + sin * y[i];
    y[i] = cos * y[i] - sin * old;
  }
}
