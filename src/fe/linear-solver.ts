import { type Precision, SparseFactor, type SparseMatrix } from '../core/sparse';
import type { Body } from './body';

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
  return new SparseFactor(body.kernels.core, body.symbolic(matrix), precision);
}
