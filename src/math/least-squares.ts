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

export interface Bounds {
  readonly lower: readonly number[];
  readonly upper: readonly number[];
}

/**
 * From a `start` within the bounds. Unknowns are freed from their bounds one by one (Lawson and
 * Hanson, 1974, "Solving least squares problems").
 */
export function boundedLeastSquares(
  columns: Columns,
  rhs: Float64Array,
  start: readonly number[],
  { lower, upper }: Bounds,
): number[] {
  const x = [...start];
  const noise = 1e-10 * Math.sqrt(dot(rhs, rhs));
  const residual = (): Float64Array => combination([rhs, combination(columns, x)], [1, -1]);
  const isInside = (j: number): boolean => lower[j] < x[j] && x[j] < upper[j];
  let free = [...x.keys()].filter(isInside);
  for (let round = 0; round < 3 * columns.length; round++) {
    for (let share = 0; share < 1 && free.length > 0; free = free.filter(isInside)) {
      const step = leastSquares(
        free.map((j) => columns[j]),
        residual(),
      );
      const walls = free.map((j, k) => (step[k] < 0 ? lower : upper)[j]);
      const room = free.map((j, k) => (step[k] === 0 ? Infinity : (walls[k] - x[j]) / step[k]));
      share = Math.min(1, ...room);
      free.forEach((j, k) => (x[j] = room[k] === share ? walls[k] : x[j] + share * step[k]));
    }
    const left = residual();
    const gains = columns.map((column, j) => {
      const inwards = isInside(j) ? 0 : x[j] <= lower[j] ? 1 : -1;
      return (inwards * dot(column, left)) / Math.sqrt(dot(column, column)) || 0;
    });
    const best = Math.max(...gains);
    if (!(best > noise)) break;
    free.push(gains.indexOf(best));
  }
  return x;
}

export function nonNegativeLeastSquares(columns: Columns, rhs: Float64Array): number[] {
  const zeros = columns.map(() => 0);
  return boundedLeastSquares(columns, rhs, zeros, {
    lower: zeros,
    upper: zeros.map(() => Infinity),
  });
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
