import { elementShapes } from '../core/elements';
import {
  type Condensation,
  Krylov,
  type LinearProblem,
  loadsAlone,
  Multigrid,
  nothing,
  type Tolerances,
} from '../core/iterative';
import { NoConvergenceError, SparseFactor, type SparseMatrix } from '../core/sparse';
import { widthOf } from '../material/kinematics';
import { boundingBox } from '../mesh/mesh';
import { edgesOf } from '../mesh/topology';
import type { Body } from './body';
import { condense, type LinearSolver } from './linear-solver';

const mostIterations = 500;
const tight: Tolerances = { modes: 1e-10, loads: 1e-10 };

/** A front of more unknowns than this takes minutes to factorize. */
const widestDirect = 40_000;

/** Conjugate gradients with algebraic multigrid. Where they fail, it factorizes after all. */
export class MultigridSolver implements LinearSolver {
  /** Of the slowest solve so far. */
  iterations: number = 0;
  private readonly multigrid: Multigrid;
  private readonly krylov: Krylov;
  private problem: LinearProblem | undefined;
  private direct: SparseFactor | undefined;
  private isFactorized: boolean = false;
  private condensed: Condensation | undefined;

  constructor(
    private readonly body: Body,
    matrix: SparseMatrix,
  ) {
    const { core } = body.kernels;
    core.requireMemory(24 * matrix.entries(), 'the multigrid solver');
    this.multigrid = new Multigrid(matrix, nullModesOf(body), parentsOf(body));
    this.krylov = new Krylov(core);
  }

  factorize(matrix: SparseMatrix, fixed: Uint8Array, symmetric: boolean): void {
    this.problem = { matrix, fixed, symmetric };
    this.isFactorized = false;
    this.condensed = undefined;
    if (!this.multigrid.build(this.problem)) this.factorizeDirectly(this.problem);
  }

  condense(wanted: Condensation, tolerances: Tolerances): void {
    const { problem, multigrid, krylov } = this;
    if (!problem) throw new Error('nothing is factorized');
    if (!this.isFactorized) {
      const iterations = krylov.solve(problem, multigrid, wanted, tolerances, mostIterations);
      this.iterations = Math.max(this.iterations, iterations);
      if (iterations >= 0) return;
    }
    condense(this.factorizeDirectly(problem), wanted, tolerances);
  }

  solve(vectors: Float64Array): void {
    this.condense(loadsAlone(vectors), tight);
  }

  schurComplement(out: Float64Array): void {
    out.set(this.condenseOnce().schurComplement);
  }

  macroModes(out: Float64Array): void {
    out.set(this.condenseOnce().modes);
  }

  private condenseOnce(): Condensation {
    if (this.condensed) return this.condensed;
    const { macros, size } = this.body.kernels;
    const [modes, schurComplement] = [size, macros].map((n) => new Float64Array(macros * n));
    const wanted = { modes, schurComplement, loads: nothing };
    this.condense(wanted, tight);
    return (this.condensed = wanted);
  }

  private factorizeDirectly({ matrix, fixed, symmetric }: LinearProblem): SparseFactor {
    if (matrix.widestFront() > widestDirect) throw new NoConvergenceError();
    this.direct ??= new SparseFactor(matrix.core, this.body.symbolic(matrix));
    if (!this.isFactorized) this.direct.factorize(matrix, fixed, symmetric);
    this.isFactorized = true;
    return this.direct;
  }
}

/** A constant in each component, and the rotations of each vector field. */
function nullModesOf(body: Body): Float64Array {
  const { components, nodalSize } = body.kernels;
  const vectors: number[] = [];
  let first = 0;
  for (const field of body.kinematics.fields) {
    if (widthOf(field) === 3) vectors.push(first);
    first += widthOf(field);
  }
  const count = components + 3 * vectors.length;
  const modes = new Float64Array(nodalSize * count);
  for (let i = 0; i < nodalSize; i++) modes[i * count + (i % components)] = 1;

  const x = body.mesh.coordinates;
  const { low, size } = boundingBox(x);
  const unit = Math.max(...size);
  const masters = body.soleMasters();
  // Backwards, so that of the images of a periodic node the first one counts.
  for (let node = masters.length - 1; node >= 0; node--)
    for (let v = 0; masters[node] >= 0 && v < vectors.length; v++)
      for (let i = 0; i < 3; i++) {
        const [j, k] = [(i + 1) % 3, (i + 2) % 3];
        const row = (masters[node] * components + vectors[v] + i) * count + components + 3 * v;
        modes[row + j] = (x[3 * node + k] - low[k]) / unit;
        modes[row + k] = -(x[3 * node + j] - low[j]) / unit;
      }
  return modes;
}

/** The ends of the edge that each master lies on, if the mesh is quadratic. */
function parentsOf(body: Body): Int32Array {
  const quadratic = body.mesh.blocks.filter(
    ({ type }) => elementShapes[type].nodes > elementShapes[type].corners,
  );
  if (quadratic.length === 0) return new Int32Array(0);
  const { nodalSize, components } = body.kernels;
  const masters = body.soleMasters();
  const parents = new Int32Array((2 * nodalSize) / components).map((_, at) => at >> 1);
  for (const { type, nodes } of quadratic) {
    const { nodes: count, corners } = elementShapes[type];
    const edges = edgesOf(type);
    for (let at = 0; at < nodes.length; at += count)
      for (let edge = 0; edge < edges.length; edge++) {
        const middle = masters[nodes[at + corners + edge]];
        const a = masters[nodes[at + edges[edge][0]]];
        const b = masters[nodes[at + edges[edge][1]]];
        if (middle < 0 || a < 0 || b < 0) continue;
        parents[2 * middle] = a;
        parents[2 * middle + 1] = b;
      }
  }
  return parents;
}
