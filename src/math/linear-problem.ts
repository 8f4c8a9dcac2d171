/** A fit whose residuals are linear in the unknowns needs no iterations. */

import { addScaled } from './dense';
import { boundedLeastSquares, combination } from './least-squares';
import { costOf, type FitProblem, type Minimum } from './levenberg-marquardt';

/** The change of the residuals with one unknown, over as long a move as the model takes. */
async function slopeOf(
  problem: FitProblem,
  x: readonly number[],
  here: Float64Array,
  j: number,
): Promise<Float64Array> {
  for (let share = 1; share > 1e-9; share /= 10)
    for (const bound of [problem.upper[j], problem.lower[j]]) {
      const move = share * (bound - x[j]);
      const isRoom = Math.abs(bound - x[j]) > 0.01 * (problem.upper[j] - problem.lower[j]);
      const there = isRoom ? await problem.residuals(x.with(j, x[j] + move)) : undefined;
      if (there) return combination([there, here], [1 / move, -1 / move]);
    }
  return new Float64Array(here.length);
}

/** It has not `converged` if the residuals at its result belie that they are linear. */
export async function linearMinimum(
  problem: FitProblem,
  start: readonly number[],
): Promise<Minimum> {
  const here = await problem.residuals(start);
  if (!here) return { x: start, cost: Infinity, converged: false };
  const columns: Float64Array[] = [];
  for (const j of start.keys()) columns.push(await slopeOf(problem, start, here, j));
  const rhs = combination([combination(columns, start), here], [1, -1]);
  const x = boundedLeastSquares(columns, rhs, start, problem);
  const found = await problem.residuals(x);
  const surprise = combination([combination(columns, x), rhs], [1, -1]);
  if (found) addScaled(surprise, found, -1, surprise);
  const cost = costOf(found);
  return { x, cost, converged: !!found && costOf(surprise) <= 1e-6 * cost + 1e-12 };
}
