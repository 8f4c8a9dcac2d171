import type { CoreArgument } from './backend';
import type { Core } from './core';

export interface MatrixShape {
  readonly components: number;
  readonly macros: number;
  readonly nodalSize: number;
  readonly size: number;
}

/** Nodal blocks in compressed rows, bordered by dense rows and columns for the macro unknowns. */
export class SparseMatrix {
  constructor(
    readonly core: Core,
    readonly handle: number,
    readonly shape: MatrixShape,
  ) {}

  clear(): void {
    this.core.call('matrix.clear', this.handle);
  }

  copyFrom(other: SparseMatrix): void {
    this.core.call('matrix.copy', this.handle, other.handle);
  }

  /** y = A x, for any number of vectors stored end to end. */
  multiply(x: Float64Array, y: Float64Array): void {
    this.core.call('matrix.multiply', this.handle, x, y);
  }

  /** The numbers in the nodal blocks. */
  entries(): number {
    return this.core.call('matrix.blockCount', this.handle) * this.shape.components ** 2;
  }

  /** A quick and generous estimate of the unknowns in a factorization's largest separator. */
  widestFront(): number {
    return this.core.call('matrix.widestFront', this.handle) * this.shape.components;
  }

  /** The nodal blocks, each by rows, for comparisons with other solvers. */
  blocks(): { start: Int32Array; columns: Int32Array; values: Float64Array } {
    const { components, nodalSize } = this.shape;
    const start = new Int32Array(nodalSize / components + 1);
    const columns = new Int32Array(this.core.call('matrix.blockCount', this.handle));
    const values = new Float64Array(columns.length * components ** 2);
    this.core.call('matrix.export', this.handle, start, columns, values);
    return { start, columns, values };
  }
}

/** The order of elimination and the factor's structure, shared by all matrices of one body. */
export class SymbolicFactor {
  readonly handle: number;
  /** Numbers in one triangle of the factor. */
  readonly size: number;
  /** Of a Cholesky factorization. */
  readonly flops: number;

  constructor(matrix: SparseMatrix) {
    const { core } = matrix;
    this.handle = core.create('symbolic.create', matrix.handle);
    this.size = core.call('symbolic.factorSize', this.handle);
    this.flops = core.call('symbolic.flops', this.handle);
  }
}

export class SingularMatrixError extends Error {
  override readonly name: string = 'SingularMatrixError';

  /** `unknown` is one that the matrix leaves undetermined. */
  constructor(
    readonly unknown: number,
    message: string = 'the stiffness matrix is singular',
  ) {
    super(message);
  }
}

/** To an iterative solver, a singular matrix looks like one that is merely too hard. */
export class NoConvergenceError extends SingularMatrixError {
  constructor() {
    super(0, 'the iterative solver did not converge');
  }
}

/**
 * Of a factor's numbers. Single precision is nearly twice as fast and good to some five digits. It
 * reports a matrix as singular as soon as a pivot loses four digits.
 */
export type Precision = 'double' | 'single';

/** A multifrontal factorization that stops before the macro unknowns. */
export class SparseFactor {
  readonly kind: `${Precision}Factor`;
  readonly handle: number;
  /** Whether the last matrix was symmetric, and proved not to be positive definite. */
  isIndefinite: boolean = false;

  constructor(
    private readonly core: Core,
    private readonly symbolic: SymbolicFactor,
    private readonly precision: Precision = 'double',
  ) {
    this.kind = `${precision}Factor`;
    this.handle = core.create(`${this.kind}.create`, symbolic.handle);
  }

  /**
   * Cholesky for a symmetric matrix; LU for any other, and for one that proves indefinite.
   * `fixed` flags the nodal unknowns that are held at zero.
   */
  factorize(matrix: SparseMatrix, fixed: Uint8Array, symmetric: boolean): void {
    const attempt = (cholesky: boolean): number => {
      // The updates on their way up the tree take about half as much again as the factor.
      const numbers = 1.5 * this.symbolic.size * (cholesky ? 1 : 2);
      this.core.requireMemory(numbers * (this.precision === 'double' ? 8 : 4), 'the factorization');
      return this.call('factorize', matrix.handle, fixed, +cholesky);
    };
    this.isIndefinite = symmetric && attempt(true) >= 0;
    if (symmetric && !this.isIndefinite) return;
    const failed = attempt(false);
    if (failed >= 0) throw new SingularMatrixError(failed);
  }

  /**
   * Solves in place for vectors stored end to end, with the macro unknowns held at zero. Their
   * entries are left with the right-hand side condensed on them.
   */
  solve(vectors: Float64Array): void {
    this.call('solve', vectors);
  }

  schurComplement(out: Float64Array): void {
    this.call('schurComplement', out);
  }

  /** For each macro unknown, the vector that has 1 there, 0 in the others, and no nodal force. */
  macroModes(out: Float64Array): void {
    this.call('macroModes', out);
  }

  private call(name: string, ...args: CoreArgument[]): number {
    return this.core.call(`${this.kind}.${name}`, this.handle, ...args);
  }
}
