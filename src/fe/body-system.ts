import type { Condensation } from '../core/iterative';
import { widthOf } from '../material/kinematics';
import { type Outcome, type Step, worseOf } from '../material/material';
import { constantTangent } from '../material/points';
import type { Body } from './body';
import type { PointSet } from './point-set';
import {
  type Accuracy,
  AssembledStiffness,
  solveFor,
  type Stiffness,
  type Tangents,
} from './stiffness';
import type { System } from './system';
import { outcomeOf, type Task } from './task';
import { fitsGrid, VoxelStiffness } from './voxel-stiffness';

export function createStiffness(body: Body, constant: Tangents, symmetric: boolean): Stiffness {
  return body.grid && fitsGrid(body, body.grid)
    ? new VoxelStiffness(body, body.grid, constant, symmetric)
    : new AssembledStiffness(body, constant, symmetric);
}

/** A body with material points, one set for each of its blocks. Its macro unknowns are fixed. */
export class BodySystem<Set extends PointSet = PointSet> implements System {
  readonly fieldOf: Uint8Array;
  readonly force: Float64Array;
  readonly forceScale: Float64Array;
  readonly symmetric: boolean;
  readonly stiffness: Stiffness;
  /** Whether Newton's corrections may be rough; see `Accuracy`. */
  rough: boolean = false;
  private readonly linear: boolean;
  private readonly squares: Float64Array;
  private readonly work: Float64Array;
  private isLinearized: boolean;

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
    this.isLinearized = this.linear = body.sections.every(({ material }) => material.linear);
    this.stiffness = createStiffness(
      body,
      ({ section: { material } }) => (material.linear ? constantTangent(material) : undefined),
      this.symmetric,
    );
  }

  *evaluate(step: Step, unknowns: Float64Array): Task<Outcome> {
    const { body, force, squares, forceScale } = this;
    this.isLinearized = this.linear;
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

  /** Solves with the tangent at the last evaluation. */
  condense(fixed: Uint8Array, wanted: Condensation, accuracy: Accuracy): void {
    this.linearized().condense(fixed, wanted, accuracy);
  }

  solve(fixed: Uint8Array, imbalance: Float64Array, change: Float64Array): void {
    const { work, rough } = this;
    const stiffness = this.linearized();
    work.set(imbalance);
    if (change.some((value) => value !== 0)) stiffness.subtractForces(change, work);
    solveFor(stiffness, fixed, work, this.linear ? 1e-10 : rough ? 1e-3 : 1e-5, rough);
    for (let i = 0; i < change.length; i++) if (!fixed[i]) change[i] = work[i];
  }

  commit(): void {
    for (const points of this.points) points.commit();
  }

  rollback(): void {
    for (const points of this.points) points.rollback();
  }

  private linearized(): Stiffness {
    if (!this.isLinearized) this.stiffness.update((block) => this.points[block.index].tangent);
    this.isLinearized = true;
    return this.stiffness;
  }
}
