/** Sums of decaying exponentials with fixed times, fitted to matrices in time. */

import { addScaled, dot, inverse, isSemidefinite, multiply, scale, transposed } from './dense';
import { type Columns, combination, pseudoInverse, singularTriplets } from './least-squares';

export interface FittedTerm {
  /** Infinite for the constant term. */
  readonly tau: number;
  readonly coefficients: Float64Array;
}

/** For ascending times from 0: the constant term, and others spread evenly over their logarithms. */
function tausOf(times: readonly number[], perDecade: number): number[] {
  const [first, last] = [times[1], times[times.length - 1]];
  const length = Math.ceil(perDecade * Math.log10(last / first)) + 1;
  return [Infinity, ...Array.from({ length }, (_, k) => first * 10 ** (k / perDecade))];
}

/** Least squares of Σ coefficients exp(−t / tau). The sum is accurate, but single terms may be negative. */
export function fitProny(
  times: readonly number[],
  values: Columns,
  perDecade: number,
): FittedTerm[] {
  const taus = tausOf(times, perDecade);
  const columns = taus.map((tau) => Float64Array.from(times, (t) => Math.exp(-t / tau)));
  // Neighbouring exponentials are nearly dependent; a little damping keeps the coefficients tame.
  const damping = taus.map(() => Math.sqrt(1e-13 * times.length));
  return pseudoInverse(columns, damping).map((row, k) => ({
    tau: taus[k],
    coefficients: combination(values, row),
  }));
}

/** A symmetric matrix with `map` applied to its eigenvalues. */
function mapEigenvalues(matrix: Float64Array, map: (value: number) => number): Float64Array {
  const n = Math.sqrt(matrix.length);
  // Once none is negative, the singular values are the eigenvalues.
  const shift = Math.sqrt(dot(matrix, matrix));
  const raised = matrix.map((value, at) => (at % (n + 1) === 0 ? value + shift : value));
  const rows = Array.from({ length: n }, (_, i) => raised.subarray(n * i, n * (i + 1)));
  const mapped = new Float64Array(n * n);
  for (const { value, right } of singularTriplets(rows)) {
    const factor = map(value - shift);
    for (let i = 0; i < n; i++)
      for (let j = 0; j < n; j++) mapped[n * i + j] += factor * right[i] * right[j];
  }
  return mapped;
}

function positivePart(matrix: Float64Array): Float64Array {
  const negated = matrix.map((value) => -value);
  // Most terms are not needed, which this shows far sooner than their eigenvalues.
  if (isSemidefinite(negated, Math.sqrt(matrix.length), 1)) return negated.fill(0);
  return mapEigenvalues(matrix, (value) => Math.max(0, value));
}

function sandwiched(matrix: Float64Array, by: Float64Array): Float64Array {
  const n = Math.sqrt(matrix.length);
  const product = multiply(by, multiply(matrix, by, n), n);
  return combination([product, transposed(product, n)], [0.5, 0.5]);
}

/** Of the splitting below, for columns of unit length. More rounds gain less than 0.1 %. */
const [penalty, rounds] = [1e-3, 600];

/**
 * The same with positive semidefinite terms, as a material needs them, by the alternating direction
 * method of multipliers. The first value must be positive definite. Gaps count relative to it in each
 * direction, so that a stiff fibre does not hide the matrix, and relative to what is left at each time.
 */
export function fitSemidefiniteProny(
  times: readonly number[],
  values: Columns,
  perDecade: number,
): FittedTerm[] {
  const taus = tausOf(times, perDecade);
  const n = Math.sqrt(values[0].length);
  const root = mapEigenvalues(values[0], Math.sqrt);
  const relative = values.map((value) => sandwiched(value, inverse(root, n)));
  const weights = relative.map((value) => 1 / Math.max(1e-3, leastOnDiagonal(value)));
  const data = relative.map((value, i) => scale(value, weights[i]));
  const columns = taus.map((tau) =>
    Float64Array.from(times, (t, i) => weights[i] * Math.exp(-t / tau)),
  );
  const sizes = columns.map((column) => Math.sqrt(dot(column, column)));
  columns.forEach((column, k) => scale(column, 1 / sizes[k]));

  const K = taus.length;
  const projected = columns.map((column) => combination(data, column));
  const zeros = (): Float64Array[] => taus.map(() => new Float64Array(n * n));
  const [terms, multipliers] = [zeros(), zeros()];
  const normal = Float64Array.from({ length: K * K }, (_, at) => {
    const [j, k] = [Math.floor(at / K), at % K];
    return dot(columns[j], columns[k]) + (j === k ? penalty : 0);
  });
  const solver = inverse(normal, K);
  for (let round = 0; round < rounds; round++) {
    const pulls = terms.map((term, k) =>
      combination([projected[k], term, multipliers[k]], [1, penalty, -1]),
    );
    multipliers.forEach((multiplier, k) => {
      const wanted = combination(pulls, solver.subarray(K * k));
      addScaled(wanted, multiplier, 1 / penalty, wanted);
      terms[k] = positivePart(wanted);
      multiplier.set(combination([wanted, terms[k]], [penalty, -penalty]));
    });
  }
  return terms
    .map((term, k) => ({ tau: taus[k], term: scale(term, 1 / sizes[k]) }))
    .filter(({ term }, k) => k === 0 || Math.max(...term) > 1e-4)
    .map(({ tau, term }) => ({ tau, coefficients: sandwiched(term, root) }));
}

function leastOnDiagonal(matrix: Float64Array): number {
  const n = Math.sqrt(matrix.length);
  return Math.min(...matrix.filter((_, at) => at % (n + 1) === 0));
}
