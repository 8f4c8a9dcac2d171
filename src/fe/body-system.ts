import { type Precision, SingularMatrixError, type SparseMatrix } from '../core/sparse';
import { widthOf } from '../material/kinematics';
import { type Outcome, type Step, worseOf } from '../material/material';
import { constantTangent } from '../material/points';
import { addScaled } from '../math/dense';
import type { Body } from './body';
import { createSolver, type LinearSolver } from './linear-solver';
import type { PointSet } from './point-set';
import type { System } from './system';
import { outcomeOf, type Task } from './task';

/** A body with material points, one set for each of its blocks. Its macro unknowns are fixed. */
export class BodySystem<Set extends PointSet = PointSet> implements System {
  readonly fieldOf: Uint8Array;
  readonly force: Float64Array;
  readonly forceScale: Float64Array;
  readonly symmetric: boolean;
  private readonly squares: Float64Array;
  private readonly work: Float64Array;
  /** The stiffness of the linear materials, assembled once. */
  private readonly constantPart: SparseMatrix;
  private readonly matrix: SparseMatrix;
  private readonly solvers: Record<Precision, LinearSolver>;
  /** The solver that holds the matrix as it is now, and for which supports. */
  private ready: { solver: LinearSolver; fixed: Uint8Array } | undefined;

  constructor(
    readonly body: Body,
    readonly points: readonly Set[],
  ) {
    const { size, nodalSize, components } = body.kernels;
    const { fields } = body.kinematics;
    const fieldOfComponent = fields.flatMap((field, i) =>
      new Array<number>(widthOf(field)).fill(i),
    );
    // The macro unknowns form one more field, so that their units never mix with the nodes'.
    this.fieldOf = new Uint8Array(size).map((_, i) =>
      i < nodalSize ? fieldOfComponent[i % components] : fields.length,
    );
    this.force = new Float64Array(size);
    this.work = new Float64Array(size);
    this.forceScale = new Float64Array(fields.length + 1);
    this.squares = new Float64Array(components);
    this.symmetric = body.sections.every(({ material }) => material.symmetric);

    this.constantPart = body.kernels.createMatrix();
    for (const block of body.blocks) {
      const { material } = block.section;
      if (material.linear)
        body.addStiffness(block, constantTangent(material), material.symmetric, this.constantPart);
    }
    const linear = body.sections.every(({ material }) => material.linear);
    this.matrix = linear ? this.constantPart : body.kernels.createMatrix();
    this.solvers = {
      double: createSolver(body, this.matrix),
      single: createSolver(body, this.matrix, 'single'),
    };
  }

  *evaluate(step: Step, unknowns: Float64Array): Task<Outcome> {
    const { body, force, squares, forceScale } = this;
    if (this.matrix !== this.constantPart) this.ready = undefined;
    force.fill(0);
    squares.fill(0);
    let outcome: Outcome = 'converged';
    for (const block of body.blocks) {
      const points = this.points[block.index];
      body.strain(block, unknowns, points.strain);
      outcome = worseOf(outcome, yield* outcomeOf(points.update(step)));
      if (outcome === 'failed') {
        // Which points were reached depends on the threads; their first guesses must not.
        this.rollback();
        return outcome;
      }
      body.addForce(block, points.stress, force, squares);
    }
    forceScale.fill(0);
    squares.forEach((square, component) => (forceScale[this.fieldOf[component]] += square));
    forceScale.set(forceScale.map(Math.sqrt));
    return outcome;
  }

  /** A solver for the tangent at the last evaluation, in at least the given precision. */
  linearize(fixed: Uint8Array, precision: Precision = 'double'): LinearSolver {
    const { ready } = this;
    if (ready?.fixed === fixed && ready.solver === this.solvers.double) return ready.solver;
    const { body, matrix } = this;
    matrix.copyFrom(this.constantPart);
    for (const block of body.blocks) {
      const { tangent } = this.points[block.index];
      if (tangent) body.addStiffness(block, tangent, block.section.material.symmetric, matrix);
    }
    this.ready = undefined;
    const solver = this.solvers[precision];
    try {
      solver.factorize(matrix, fixed.subarray(0, body.kernels.nodalSize), this.symmetric);
    } catch (error) {
      if (precision === 'single' && error instanceof SingularMatrixError)
        return this.linearize(fixed);
      throw error;
    }
    this.ready = { solver, fixed };
    return solver;
  }

  solve(fixed: Uint8Array, imbalance: Float64Array, change: Float64Array): void {
    const { work } = this;
    const solver = this.linearize(fixed);
    work.fill(0);
    if (change.some((value) => value !== 0)) this.body.multiply(this.matrix, change, work);
    addScaled(imbalance, work, -1, work);
    solver.solve(work);
    for (let i = 0; i < change.length; i++) if (!fixed[i]) change[i] = work[i];
  }

  commit(): void {
    for (const points of this.points) points.commit();
  }

  rollback(): void {
    for (const points of this.points) points.rollback();
  }
}
