import { type Precision, SparseFactor, type SparseMatrix } from '../core/sparse';
import type { Body } from './body';
import { MeanGradientSolver } from './mean-gradient';

/** Solves with a body's matrix. `SparseFactor` documents the methods. */
export type LinearSolver = Pick<
  SparseFactor,
  'factorize' | 'solve' | 'schurComplement' | 'macroModes'
>;

export function createSolver(
  body: Body,
  matrix: SparseMatrix,
  precision: Precision = 'double',
): LinearSolver {
  const solver = new SparseFactor(body.kernels.core, body.symbolic(matrix), precision);
  return body.meanGradient ? new MeanGradientSolver(solver, body.meanGradient) : solver;
}
