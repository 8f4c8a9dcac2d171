/**
 * A field whose mean gradient is zero, as the minimal boundary condition asks, without multipliers.
 *
 * The nodal unknowns w are free, and the field is w − ⟨∇w⟩·y. Its strain is that of w with the macro
 * unknowns E lowered by G w, the mean strain of w. So the core works with Ẽ = E − G w, and this
 * change of variables goes around its kernels and its solver. Affine w have no effect, so the
 * constraints must hold w at dimension + 1 nodes.
 */

import { channels, type Term } from '../core/kernels';
import { type MatrixShape, SingularMatrixError, type SparseMatrix } from '../core/sparse';
import { addScaled, apply, dot, identity, solveInPlace } from '../math/dense';
import type { LinearSolver } from './linear-solver';

export class MeanGradient {
  /** For each macro unknown, a row over all unknowns. */
  readonly G: Float64Array[];
  private readonly lowered: Float64Array;

  /** `weights` is [master][axis]: what each master adds to the mean gradient of a component. */
  constructor(
    readonly shape: MatrixShape,
    private readonly weights: Float64Array,
    nodalTerms: readonly Term[],
    macroTerms: readonly Term[],
  ) {
    const { size, macros, components } = shape;
    this.G = Array.from({ length: macros }, () => new Float64Array(size));
    this.lowered = new Float64Array(size);
    for (const macro of macroTerms)
      for (const { row, unknown, channel, coefficient } of nodalTerms) {
        if (row !== macro.row || channel === channels.value) continue;
        for (let master = 0; 3 * master < weights.length; master++)
          this.G[macro.unknown][master * components + unknown] +=
            (coefficient / macro.coefficient) * weights[3 * master + channel - channels.gradient];
      }
  }

  /** (w, E) as (w, Ẽ), in an array that the next call overwrites. */
  toCore(unknowns: Float64Array): Float64Array {
    this.lowered.set(unknowns);
    this.G.forEach((row, m) => (this.lowered[this.shape.nodalSize + m] -= dot(row, unknowns)));
    return this.lowered;
  }

  /** The transpose of that, for the forces that `add` adds to `force` on the core's unknowns. */
  fromCore(force: Float64Array, add: () => void): void {
    const { nodalSize } = this.shape;
    const before = force.slice(nodalSize);
    add();
    this.G.forEach((row, m) => addScaled(force, row, before[m] - force[nodalSize + m], force));
  }

  /** Takes ⟨∇w⟩·y from values at the nodes, with y counted from the first node. */
  removeFrom(values: Float64Array, unknowns: Float64Array, x: Float64Array): void {
    const { components } = this.shape;
    for (let i = 0; i < components; i++)
      for (let axis = 0; axis < 3; axis++) {
        let slope = 0;
        for (let master = 0; 3 * master < this.weights.length; master++)
          slope += this.weights[3 * master + axis] * unknowns[master * components + i];
        for (let node = 0; 3 * node < x.length; node++)
          values[node * components + i] -= slope * (x[3 * node + axis] - x[axis]);
      }
  }
}

/**
 * With Φ the core's modes, S its Schur complement, Y its solutions for the forces Gᵀ and C what
 * those condense to, the solution is w = w₀ + Y σ + Φ Ẽ. The macro force σ and Ẽ follow from
 *
 *     (1 + C) σ − S Ẽ = −c₀,      G Y σ + (1 + G Φ) Ẽ = E − G w₀.
 */
export class MeanGradientSolver implements LinearSolver {
  /** Y and then Φ, end to end. */
  private readonly responses: Float64Array;
  private matrix: SparseMatrix | undefined;
  private border: Float64Array = new Float64Array(0);

  constructor(
    private readonly core: LinearSolver,
    private readonly mean: MeanGradient,
  ) {
    this.responses = new Float64Array(2 * mean.shape.macros * mean.shape.size);
  }

  factorize(matrix: SparseMatrix, fixed: Uint8Array, symmetric: boolean): void {
    const { core, responses } = this;
    const { G, shape } = this.mean;
    const { macros: m, size, nodalSize } = shape;
    core.factorize(matrix, fixed, symmetric);
    G.forEach((row, j) => responses.set(row, j * size));
    this.matrix = matrix;
    this.solveCore(responses.subarray(0, m * size));
    core.macroModes(responses.subarray(m * size));
    const S = new Float64Array(m * m);
    core.schurComplement(S);

    const system = identity(2 * m);
    for (let j = 0; j < 2 * m; j++)
      for (let i = 0; i < m; i++) {
        system[i * 2 * m + j] += j < m ? this.response(j)[nodalSize + i] : -S[i * m + j - m];
        system[(m + i) * 2 * m + j] += dot(G[i], this.response(j));
      }
    this.border = identity(2 * m);
    if (!solveInPlace(system, this.border, 2 * m)) throw new SingularMatrixError(0);
  }

  solve(vectors: Float64Array): void {
    const { size, nodalSize } = this.mean.shape;
    for (let at = 0; at < vectors.length; at += size) {
      const vector = vectors.subarray(at, at + size);
      const given = vector.slice(nodalSize);
      this.solveCore(vector);
      const known = [...vector.subarray(nodalSize), ...this.mean.G.map((row) => dot(row, vector))];
      const force = this.complete(
        vector,
        Float64Array.from(known, (x) => -x),
      );
      given.forEach((value, i) => (vector[nodalSize + i] = value - force[i]));
    }
  }

  schurComplement(out: Float64Array): void {
    const m = this.mean.shape.macros;
    for (let i = 0; i < m; i++)
      out.set(this.border.subarray((2 * i + 1) * m, (2 * i + 2) * m), i * m);
  }

  macroModes(out: Float64Array): void {
    const { macros: m, size, nodalSize } = this.mean.shape;
    out.fill(0);
    for (let j = 0; j < m; j++) {
      const mode = out.subarray(j * size, (j + 1) * size);
      this.complete(mode, new Float64Array(2 * m).fill(1, m + j, m + j + 1));
      mode.fill(0, nodalSize)[nodalSize + j] = 1;
    }
  }

  /** Solves at Ẽ = 0, and leaves minus the macro force of each solution in its macro entries. */
  private solveCore(vectors: Float64Array): void {
    const { size, nodalSize } = this.mean.shape;
    const forces = new Float64Array(vectors.length);
    this.core.solve(vectors);
    for (let at = 0; at < vectors.length; at += size) vectors.fill(0, at + nodalSize, at + size);
    this.matrix?.multiply(vectors, forces);
    for (let at = 0; at < vectors.length; at += size)
      for (let i = at + nodalSize; i < at + size; i++) vectors[i] = -forces[i];
  }

  /** Adds Y σ + Φ Ẽ to `vector`, and returns σ and Ẽ. */
  private complete(vector: Float64Array, rightSide: Float64Array): Float64Array {
    const factors = apply(this.border, rightSide, new Float64Array(rightSide.length));
    factors.forEach((factor, j) => addScaled(vector, this.response(j), factor, vector));
    return factors;
  }

  private response(j: number): Float64Array {
    const { size } = this.mean.shape;
    return this.responses.subarray(j * size, (j + 1) * size);
  }
}
