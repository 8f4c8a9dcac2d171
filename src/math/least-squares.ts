/** Linear least squares. A matrix is a list of its columns. */

import { addScaled, dot, scale } from './dense';

export type Columns = readonly Float64Array[];

/** Σ x[j] columns[j] */
export function combination(columns: Columns, x: ArrayLike<number>): Float64Array {
  const total = new Float64Array(columns[0].length);
  columns.forEach((column, j) => addScaled(total, column, x[j], total));
  return total;
}

/**
 * The rows that turn values y into the x that minimizes |Σ x_j column_j − y|² + Σ (damping_j x_j)².
 * By QR, with Gram-Schmidt twice over, because normal equations lose too much on nearly dependent
 * columns. A column that depends on those before it gets 0.
 */
export function pseudoInverse(columns: Columns, damping: readonly number[] = []): Float64Array[] {
  const [n, m] = [columns.length, columns[0].length];
  const Q: Float64Array[] = [];
  const R = new Float64Array(n * n);
  columns.forEach((column, j) => {
    const q = new Float64Array(m + n);
    q.set(column);
    q[m + j] = damping[j] ?? 0;
    const noise = 1e-13 * Math.sqrt(dot(q, q));
    for (let pass = 0; pass < 2; pass++)
      Q.forEach((earlier, i) => {
        const part = dot(earlier, q);
        R[i * n + j] += part;
        addScaled(q, earlier, -part, q);
      });
    const length = Math.sqrt(dot(q, q));
    R[j * n + j] = length > noise ? length : Infinity;
    Q.push(scale(q, 1 / R[j * n + j]));
  });
  const rows = Q.map((q) => q.slice(0, m));
  for (let i = n - 1; i >= 0; i--) {
    for (let j = i + 1; j < n; j++) addScaled(rows[i], rows[j], -R[i * n + j], rows[i]);
    scale(rows[i], 1 / R[i * n + i]);
  }
  return rows;
}

export function leastSquares(
  columns: Columns,
  rhs: Float64Array,
  damping?: readonly number[],
): number[] {
  return pseudoInverse(columns, damping).map((row) => dot(row, rhs));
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
    for (let share = 0; share < 1 && free.length > 0;) {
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
