import { solveInPlace } from './dense';

export interface FittedTerm {
  /** Infinite for the constant term. */
  readonly tau: number;
  readonly coefficients: Float64Array;
}

/**
 * Least squares of Σ coefficients exp(−t / tau) to vectors at ascending times from 0, with the taus
 * spread evenly over their logarithms. The sum is accurate, but single terms may be negative.
 */
export function fitProny(
  times: readonly number[],
  values: readonly Float64Array[],
  termsPerDecade: number,
): FittedTerm[] {
  const [first, last] = [times[1], times[times.length - 1]];
  const count = Math.ceil(termsPerDecade * Math.log10(last / first)) + 1;
  const taus = [
    Infinity,
    ...Array.from({ length: count }, (_, k) => first * 10 ** (k / termsPerDecade)),
  ];
  const [n, width] = [taus.length, values[0].length];
  // Neighbouring exponentials are nearly dependent; a little damping keeps the coefficients tame.
  const normal = new Float64Array(n * n).map((_, at) =>
    at % (n + 1) === 0 ? 1e-13 * times.length : 0,
  );
  const rhs = new Float64Array(n * width);
  times.forEach((time, row) => {
    const basis = taus.map((tau) => Math.exp(-time / tau));
    for (let j = 0; j < n; j++) {
      for (let k = 0; k < n; k++) normal[j * n + k] += basis[j] * basis[k];
      for (let i = 0; i < width; i++) rhs[j * width + i] += basis[j] * values[row][i];
    }
  });
  solveInPlace(normal, rhs, n);
  return taus.map((tau, j) => ({ tau, coefficients: rhs.subarray(j * width, (j + 1) * width) }));
}
