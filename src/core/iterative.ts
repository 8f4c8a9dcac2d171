import type { Core } from './core';
import type { SparseMatrix } from './sparse';

/** Something in the core that approximates the inverse of a matrix. */
export interface Preconditioner {
  readonly kind: 'multigrid' | 'singleFactor' | 'doubleFactor';
  readonly handle: number;
}

/** What to solve for. Vectors are stored end to end, and any of the arrays may be empty. */
export interface Condensation {
  /** First guesses for `SparseFactor.macroModes`, which become those modes. */
  readonly modes: Float64Array;
  readonly schurComplement: Float64Array;
  /** As for `SparseFactor.solve`. */
  readonly loads: Float64Array;
}

/** Relative errors in the energy norm. That of what is condensed is their product. */
export interface Tolerances {
  readonly modes: number;
  readonly loads: number;
}

export const nothing: Float64Array = new Float64Array(0);

export function loadsAlone(loads: Float64Array): Condensation {
  return { modes: nothing, schurComplement: nothing, loads };
}

/** A matrix with its supports. */
export interface LinearProblem {
  readonly matrix: SparseMatrix;
  readonly fixed: Uint8Array;
  readonly symmetric: boolean;
}

/** Conjugate gradients on eight vectors at a time, which also take a mildly unsymmetric matrix. */
export class Krylov {
  private readonly handle: number;

  constructor(private readonly core: Core) {
    this.handle = core.create('krylov.create');
  }

  /** Returns the iterations; or -1, with nothing changed, if `most` were not enough. */
  solve(
    { matrix, fixed, symmetric }: LinearProblem,
    preconditioner: Preconditioner,
    { modes, loads, schurComplement }: Condensation,
    tolerances: Tolerances,
    most: number,
  ): number {
    return this.core.call(
      `${preconditioner.kind}.iterate`,
      ...[this.handle, preconditioner.handle, matrix.handle],
      ...[fixed, modes, loads, schurComplement],
      ...[tolerances.modes, tolerances.loads, most, +symmetric],
    );
  }
}

/** Algebraic multigrid: from quadratic to linear elements, then by smoothed aggregation. */
export class Multigrid implements Preconditioner {
  readonly kind = 'multigrid';
  readonly handle: number;

  /**
   * `nullModes` holds the motions that cost no energy, as [nodal unknown][mode]. `parents` has the
   * two corners between which each node lies (a corner, itself twice), or is empty.
   */
  constructor(matrix: SparseMatrix, nullModes: Float64Array, parents: Int32Array) {
    this.handle = matrix.core.create('multigrid.create', matrix.handle, nullModes, parents);
  }

  /** False if the matrix proves singular. */
  build({ matrix, fixed, symmetric }: LinearProblem): boolean {
    return matrix.core.call('multigrid.build', this.handle, matrix.handle, fixed, +symmetric) > 0;
  }
}
