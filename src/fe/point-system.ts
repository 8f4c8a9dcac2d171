import { SingularMatrixError } from '../core/sparse';
import type { Material, Outcome, Points, Step } from '../material/material';
import { allocatePoints } from '../material/points';
import { apply, dot, solveInPlace, transposed } from '../math/dense';
import { congruence } from '../math/rotation';
import type { System } from './system';
import { outcomeOf, type Task } from './task';

/**
 * One material point. Its unknowns are the strains and its forces the stresses, unless a `basis` Q
 * is given: then the strain is Q times the unknowns, and the forces are Qᵀ times the stress.
 */
export class PointSystem implements System {
  readonly point: Required<Points>;
  readonly fieldOf: Uint8Array;
  readonly force: Float64Array;
  readonly forceScale: Float64Array = new Float64Array(1);
  private readonly matrix: Float64Array;
  private readonly dualBasis: Float64Array | undefined;

  constructor(
    private readonly material: Material,
    private readonly basis?: Float64Array,
  ) {
    const { size } = material.kinematics;
    this.point = allocatePoints(material, 1);
    this.force = basis ? new Float64Array(size) : this.point.stress;
    this.dualBasis = basis && transposed(basis, size);
    this.fieldOf = new Uint8Array(size);
    this.matrix = new Float64Array(size * size);
  }

  *evaluate(step: Step, unknowns: Float64Array): Task<Outcome> {
    const { point, basis, dualBasis } = this;
    if (basis) apply(basis, unknowns, point.strain);
    else point.strain.set(unknowns);
    const outcome = yield* outcomeOf(
      this.material.update({ ...step, economy: { group: Infinity } }, point),
    );
    if (outcome === 'failed') this.rollback();
    if (dualBasis) apply(dualBasis, point.stress, this.force);
    this.forceScale[0] = Math.sqrt(dot(this.force, this.force));
    return outcome;
  }

  solve(fixed: Uint8Array, imbalance: Float64Array, change: Float64Array): void {
    const { matrix, basis, point } = this;
    const n = change.length;
    const tangent = basis ? congruence(point.tangent, basis, n) : point.tangent;
    for (let i = 0; i < n; i++) {
      if (!fixed[i]) change[i] = imbalance[i];
      for (let j = 0; j < n; j++) {
        matrix[i * n + j] = fixed[i] || fixed[j] ? +(i === j) : tangent[i * n + j];
        if (!fixed[i] && fixed[j]) change[i] -= tangent[i * n + j] * change[j];
      }
    }
    if (!solveInPlace(matrix, change, n)) throw new SingularMatrixError(fixed.indexOf(0));
  }

  commit(): void {
    this.point.committed.set(this.point.trial);
  }

  rollback(): void {
    this.point.trial.set(this.point.committed);
  }
}
