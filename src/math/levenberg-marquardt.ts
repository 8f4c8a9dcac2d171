/** Nonlinear least squares within bounds. */

import { dot } from './dense';
import { type Bounds, combination, leastSquares, singularTriplets } from './least-squares';

export interface FitProblem extends Bounds {
  /** Undefined where the model fails. */
  residuals(x: readonly number[]): Promise<Float64Array | undefined>;
  /** How far unknown `j` moves from `x` to change by about its own size. */
  scale(j: number, x: number): number;
}

export interface Minimum {
  readonly x: readonly number[];
  /** The sum of the squares; infinite if the model fails. */
  readonly cost: number;
  readonly converged: boolean;
}

export function withinBounds({ lower, upper }: FitProblem, x: readonly number[]): number[] {
  return x.map((value, j) => Math.min(upper[j], Math.max(lower[j], value)));
}

export function costOf(residuals: Float64Array | undefined): number {
  const cost = residuals ? dot(residuals, residuals) : NaN;
  return Number.isNaN(cost) ? Infinity : cost;
}

/** By differences, for each `scale`. They are one-sided at a bound, or where the model fails. */
async function jacobian(
  problem: FitProblem,
  x: readonly number[],
  here: Float64Array,
  central: boolean,
): Promise<Float64Array[]> {
  const columns: Float64Array[] = [];
  for (const [j, value] of x.entries()) {
    const scale = problem.scale(j, value);
    const h = Math.min(1e-4 * scale, (problem.upper[j] - problem.lower[j]) / 2);
    const at = async (moved: number): Promise<Float64Array | undefined> =>
      moved < problem.lower[j] || moved > problem.upper[j]
        ? undefined
        : problem.residuals(x.with(j, moved));
    const above = await at(value + h);
    const below = above && !central ? undefined : await at(value - h);
    const factor = scale / (above && below ? 2 * h : h);
    columns.push(combination([above ?? here, below ?? here], [factor, -factor]));
  }
  return columns;
}

function dampedStep(J: Float64Array[], residuals: Float64Array, damping: number): number[] {
  const weight = Math.sqrt(damping * Math.max(...J.map(costOf)));
  const weights = J.map(() => weight);
  return leastSquares(J, residuals, weights).map((value) => -value);
}

export async function levenbergMarquardt(
  problem: FitProblem,
  start: readonly number[],
  iterations: number,
): Promise<Minimum> {
  let x = start;
  let residuals = await problem.residuals(x);
  let damping = 1e-2;
  for (let iteration = 0; residuals && iteration < iterations; iteration++) {
    const [here, cost] = [residuals, costOf(residuals)];
    const J = await jacobian(problem, x, here, false);
    // An unknown that presses against its bound stays there.
    J.forEach((column, j) => {
      if (x[j] === (dot(column, here) > 0 ? problem.lower : problem.upper)[j]) column.fill(0);
    });
    for (; ; damping *= 6) {
      const step = dampedStep(J, here, damping);
      if (!step.some((share) => Math.abs(share) > 1e-9)) return { x, cost, converged: true };
      const moved = withinBounds(
        problem,
        x.map((xj, j) => xj + step[j] * problem.scale(j, xj)),
      );
      const found = await problem.residuals(moved);
      if (costOf(found) >= cost) continue;
      [x, residuals] = [moved, found];
      break;
    }
    if (costOf(residuals) > (1 - 1e-6) * cost && damping < 1e-4)
      return { x, cost: costOf(residuals), converged: true };
    damping = Math.max(1e-16, damping / 8);
  }
  return { x, cost: costOf(residuals), converged: false };
}

/**
 * The standard error of each unknown at a minimum, infinite where other unknowns can make up for
 * it. Each residual stands for its own variance (White's estimator), so weights need be no variances.
 */
export async function standardErrors(
  problem: FitProblem,
  x: readonly number[],
  residuals: Float64Array,
): Promise<number[]> {
  const triplets = singularTriplets(await jacobian(problem, x, residuals, true));
  const noise = Math.max(1e-6 * triplets[0].value, 1e-9);
  const seen = triplets.filter(({ value }) => value > noise);
  const freedom = residuals.length - seen.length;
  return x.map((value, j) => {
    if (freedom < 1 || triplets.slice(seen.length).some(({ right }) => Math.abs(right[j]) > 0.01))
      return Infinity;
    const influence = combination(
      seen.map(({ image }) => image),
      seen.map((triplet) => triplet.right[j] / triplet.value ** 2),
    );
    const variance = costOf(influence.map((share, i) => share * residuals[i]));
    return problem.scale(j, value) * Math.sqrt((variance * residuals.length) / freedom);
  });
}
