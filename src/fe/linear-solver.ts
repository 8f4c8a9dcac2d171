/** The choice among the ways to solve with a body's matrix. */

import * as z from 'zod';
import type { Condensation, Tolerances } from '../core/iterative';
import { SparseFactor, type SparseMatrix } from '../core/sparse';
import { finiteStrain } from '../material/finite/kinematics';
import { gradientEnhanced } from '../material/kinematics';
import type { Body } from './body';
import { MeanGradientSolver } from './mean-gradient';
import { MultigridSolver } from './multigrid-solver';

export const solverSchema = z
  .enum(['auto', 'direct', 'multigrid'])
  .default('auto')
  .describe('The linear solver; auto chooses by the size and shape of the mesh');

export type SolverChoice = z.output<typeof solverSchema>;

/** `SparseFactor` documents the first four methods. */
export interface LinearSolver extends Pick<
  SparseFactor,
  'factorize' | 'solve' | 'schurComplement' | 'macroModes'
> {
  /** The last three at once, which an iterative solver does far sooner than one by one. */
  condense?(wanted: Condensation, tolerances: Tolerances): void;
}

export function condense(solver: LinearSolver, wanted: Condensation, tolerances: Tolerances): void {
  if (solver.condense) return solver.condense(wanted, tolerances);
  if (wanted.loads.length > 0) solver.solve(wanted.loads);
  if (wanted.modes.length === 0) return;
  solver.macroModes(wanted.modes);
  solver.schurComplement(wanted.schurComplement);
}

/** A multigrid solve costs about this many operations of a factorization, for each matrix entry. */
const multigridCost = 5000;

export function methodFor(body: Body, matrix: SparseMatrix): Exclude<SolverChoice, 'auto'> {
  if (body.solver !== 'auto') return body.solver;
  // Softening and buckling make matrices indefinite, which multigrid does not take.
  if ([gradientEnhanced, finiteStrain].includes(body.kinematics)) return 'direct';
  if (body.mesh.dimension === 2 || body.kernels.size < 6000) return 'direct';
  // Multigrid is slow on nearly incompressible solids.
  const rubbery = body.sections.some(({ material }) => material.incompressibility === 'elastic');
  const affordable = matrix.entries() * multigridCost * (rubbery ? 20 : 1);
  // Ordering a large mesh takes as long as solving it, so a rough guess comes first.
  if (matrix.widestFront() ** 3 > 10 * affordable) return 'multigrid';
  return body.symbolic(matrix).flops > affordable ? 'multigrid' : 'direct';
}

export function createSolver(
  body: Body,
  matrix: SparseMatrix,
  method: string = methodFor(body, matrix),
): LinearSolver {
  const solver =
    method === 'direct'
      ? new SparseFactor(body.kernels.core, body.symbolic(matrix))
      : new MultigridSolver(body, matrix);
  return body.meanGradient ? new MeanGradientSolver(solver, body.meanGradient) : solver;
}
