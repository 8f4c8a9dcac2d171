import type { Core } from './core';
import { type ElementType, elementTypes } from './elements';
import { SparseMatrix } from './sparse';

/** Each mesh node as a weighted sum of master nodes, which alone carry unknowns. */
export interface Constraints {
  readonly masters: number;
  /** The terms of node i are those from start[i] to start[i + 1]. */
  readonly start: Int32Array;
  readonly master: Int32Array;
  /** One number for each term; or one matrix, [node's component][master's component]. */
  readonly weight: Float64Array;
}

/** One term of B: strain[row] += coefficient · (what `channel` picks) · unknown. */
export interface Term {
  readonly row: number;
  /** A nodal component; or, counted on from those, a macro unknown. */
  readonly unknown: number;
  readonly channel: number;
  readonly coefficient: number;
}

/**
 * Couples the points of each element: its matrix gains (∫ Bᵀ left) (∫ Bᵀ right)ᵀ for each dyad.
 * Both are [dyad][element][point][row].
 */
export interface Dyads {
  readonly left: Float64Array;
  readonly right: Float64Array;
}

const noDyads: Dyads = { left: new Float64Array(0), right: new Float64Array(0) };

/** A matrix on mesh nodes: pairs (row, column) that share an element, and a square block for each. */
export interface NodalMatrix {
  readonly pairs: Int32Array;
  readonly blocks: Float64Array;
}

/** Add the axis to `gradient`, `projectedGradient` and `position`. */
export const channels = {
  /** The shape function of a nodal unknown, or 1 for a macro unknown. */
  value: 0,
  gradient: 1,
  /** The gradient projected on the element's dilatation modes, for B-bar. */
  projectedGradient: 4,
  /** For a macro unknown. */
  position: 1,
} as const;

/**
 * B·u, Bᵀ·s and Bᵀ·D·B over blocks of elements, which are numbered as they are added.
 * Vectors of unknowns are [master][component] and then the macro unknowns; values at points are
 * [element][point][row].
 */
export class Kernels {
  readonly nodalSize: number;
  readonly size: number;
  private readonly handle: number;

  constructor(
    readonly core: Core,
    readonly components: number,
    readonly macros: number,
    { masters, start, master, weight }: Constraints,
  ) {
    this.nodalSize = masters * components;
    this.size = this.nodalSize + macros;
    this.handle = core.create('body.create', components, macros, masters, start, master, weight);
  }

  /** Returns the first inverted element, in which case nothing is added; or -1. */
  addBlock(
    type: ElementType,
    nodes: Int32Array,
    coordinates: Float64Array,
    rows: number,
    terms: readonly Term[],
  ): number {
    const table = Float64Array.from(
      terms.flatMap((term) => [term.row, term.unknown, term.channel, term.coefficient]),
    );
    const code = elementTypes.indexOf(type);
    return this.core.call('body.addBlock', this.handle, code, nodes, coordinates, rows, table);
  }

  /** The volume that each point stands for. */
  weights(block: number, out: Float64Array): void {
    this.core.call('body.weights', this.handle, block, out);
  }

  /** The values at the mesh nodes, as [node][component]. */
  expand(unknowns: Float64Array, out: Float64Array): void {
    this.core.call('body.expand', this.handle, unknowns, out);
  }

  strain(block: number, unknowns: Float64Array, out: Float64Array): void {
    this.core.call('body.strain', this.handle, block, unknowns, out);
  }

  /** `squares` gathers, for each component, the sum of the squared element forces. */
  addForce(block: number, stress: Float64Array, force: Float64Array, squares: Float64Array): void {
    this.core.call('body.addForce', this.handle, block, stress, force, squares);
  }

  /** `tangent` holds D for each point, or once for all. */
  addStiffness(
    block: number,
    tangent: Float64Array,
    symmetric: boolean,
    matrix: SparseMatrix,
    { left, right }: Dyads = noDyads,
  ): void {
    const { core, handle } = this;
    core.call('body.addStiffness', handle, block, tangent, left, right, +symmetric, matrix.handle);
  }

  /** The transpose of `expand`: adds forces at the mesh nodes to those on the unknowns. */
  addNodalForce(nodal: Float64Array, force: Float64Array): void {
    this.core.call('body.addNodalForce', this.handle, nodal, force);
  }

  addNodalStiffness({ pairs, blocks }: NodalMatrix, matrix: SparseMatrix): void {
    this.core.call('body.addNodalStiffness', this.handle, pairs, blocks, matrix.handle);
  }

  /** A matrix of zeros. After the first, no block can be added. */
  createMatrix(): SparseMatrix {
    return new SparseMatrix(this.core, this.core.create('body.matrix', this.handle), this);
  }
}
