import { type Condensation, Krylov, loadsAlone, type Tolerances } from '../core/iterative';
import { SingularMatrixError, SparseFactor, type SparseMatrix } from '../core/sparse';
import type { Dyads, NodalMatrix } from '../core/kernels';
import type { Block, Body } from './body';
import { condense, createSolver, type LinearSolver, methodFor } from './linear-solver';
import { MultigridSolver } from './multigrid-solver';

export interface Accuracy extends Tolerances {
  /**
   * The result only steers an iteration. Single precision will do, and so will iterating with the
   * factor of a similar matrix: the last one, unless `forget` has been called since.
   */
  readonly rough?: boolean;
}

/** A block's tangent, for each point or once for all; undefined to leave the block out. */
export type Tangents = (block: Block) => Float64Array | undefined;

/** What only an assembled stiffness can take. */
export interface Additions {
  dyads(block: Block): Dyads | undefined;
  readonly nodal: readonly NodalMatrix[];
}

/** The tangent stiffness of a body, and its solver. Solves may throw a SingularMatrixError. */
export interface Stiffness {
  /** For the result file. */
  readonly method: { name: string; iterations?: number };
  /** Takes the tangents of the blocks that are not constant. */
  update(tangents: Tangents): void;
  /** The same `fixed` must be the same array. */
  condense(fixed: Uint8Array, wanted: Condensation, accuracy: Accuracy): void;
  forget?(): void;
}

export function solveFor(
  stiffness: Stiffness,
  fixed: Uint8Array,
  loads: Float64Array,
  tolerance: number,
  rough: boolean = false,
): void {
  stiffness.condense(fixed, loadsAlone(loads), { modes: tolerance, loads: tolerance, rough });
}

/** A stiffness as a sparse matrix. */
export class AssembledStiffness implements Stiffness {
  private readonly matrix: SparseMatrix;
  private readonly solver: LinearSolver;
  private readonly name: string;
  /** The blocks that never change, assembled once, and set aside at the first update. */
  private constantPart: SparseMatrix | undefined;
  private readonly hasConstantPart: boolean;
  /** The supports for which `solver` holds the matrix as it is now. */
  private readyFor: Uint8Array | undefined;
  private rough: RoughSolver | undefined;

  constructor(
    private readonly body: Body,
    constant: Tangents,
    private readonly symmetric: boolean,
  ) {
    this.matrix = body.kernels.createMatrix();
    this.hasConstantPart = this.add(constant) > 0;
    this.name = methodFor(body, this.matrix);
    this.solver = createSolver(body, this.matrix, this.name);
  }

  get method(): Stiffness['method'] {
    const { name, solver } = this;
    return solver instanceof MultigridSolver ? { name, iterations: solver.iterations } : { name };
  }

  update(tangents: Tangents, additions?: Additions): void {
    const { matrix } = this;
    const { kernels } = this.body;
    if (!this.hasConstantPart) matrix.clear();
    else if (this.constantPart) matrix.copyFrom(this.constantPart);
    else (this.constantPart = kernels.createMatrix()).copyFrom(matrix);
    this.add(tangents, additions);
    for (const nodal of additions?.nodal ?? []) kernels.addNodalStiffness(nodal, matrix);
    this.readyFor = undefined;
  }

  /** False only if a direct factorization shows otherwise. The matrix must be symmetric where it is free. */
  isDefinite(fixed: Uint8Array): boolean {
    const { solver } = this;
    if (!(solver instanceof SparseFactor)) return true;
    try {
      this.factorize(fixed, true);
    } catch (error) {
      if (error instanceof SingularMatrixError) return false;
      throw error;
    }
    return !solver.isIndefinite;
  }

  /** Subtracts the forces of some unknowns. */
  subtractForces(unknowns: Float64Array, from: Float64Array): void {
    const forces = new Float64Array(from.length);
    this.body.multiply(this.matrix, unknowns, forces);
    for (let i = 0; i < from.length; i++) from[i] -= forces[i];
  }

  condense(fixed: Uint8Array, wanted: Condensation, accuracy: Accuracy): void {
    const { body, matrix, solver, symmetric } = this;
    const nodal = fixed.subarray(0, body.kernels.nodalSize);
    if (accuracy.rough && solver instanceof SparseFactor) {
      this.rough ??= new RoughSolver(body, matrix, symmetric);
      if (this.rough.condense(nodal, wanted, accuracy)) return;
    }
    this.factorize(fixed);
    condense(solver, wanted, accuracy);
  }

  forget(): void {
    this.rough?.forget();
  }

  private factorize(fixed: Uint8Array, symmetric: boolean = this.symmetric): void {
    const isExact = symmetric === this.symmetric;
    if (this.readyFor === fixed && isExact) return;
    this.readyFor = undefined;
    this.solver.factorize(this.matrix, fixed.subarray(0, this.body.kernels.nodalSize), symmetric);
    if (isExact) this.readyFor = fixed;
  }

  private add(tangents: Tangents, additions?: Additions): number {
    const { body, matrix } = this;
    return body.blocks.filter((block) => {
      const tangent = tangents(block);
      const symmetric = this.symmetric || block.section.material.symmetric;
      if (tangent) body.addStiffness(block, tangent, symmetric, matrix, additions?.dyads(block));
      return tangent;
    }).length;
  }
}

/**
 * One factor in single precision, which preconditions the matrices that follow it for as long as
 * that is quicker than factorizing them. Neighbouring cells of a part are that much alike.
 */
class RoughSolver {
  private readonly factor: SparseFactor;
  private readonly krylov: Krylov;
  /** The iterations that cost as much as a factorization. */
  private readonly budget: number;
  private isUseful: boolean = false;

  constructor(
    body: Body,
    private readonly matrix: SparseMatrix,
    private readonly symmetric: boolean,
  ) {
    const symbolic = body.symbolic(matrix);
    this.factor = new SparseFactor(matrix.core, symbolic, 'single');
    this.krylov = new Krylov(matrix.core);
    this.budget = Math.floor(((symmetric ? 1 : 1.5) * symbolic.flops) / symbolic.size / 30);
  }

  /** False if single precision is not enough for this matrix. */
  condense(fixed: Uint8Array, wanted: Condensation, tolerances: Tolerances): boolean {
    const { matrix, symmetric, factor, budget } = this;
    if (this.isUseful && budget > 2) {
      const problem = { matrix, fixed, symmetric };
      const iterations = this.krylov.solve(problem, factor, wanted, tolerances, budget);
      this.isUseful = iterations >= 0 && iterations <= 0.7 * budget;
      if (iterations >= 0) return true;
    }
    this.isUseful = false;
    try {
      factor.factorize(matrix, fixed, symmetric);
    } catch (error) {
      if (error instanceof SingularMatrixError) return false;
      throw error;
    }
    this.isUseful = true;
    condense(factor, wanted, tolerances);
    return true;
  }

  forget(): void {
    this.isUseful = false;
  }
}
