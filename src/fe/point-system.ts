import { SingularMatrixError } from '../core/sparse';
import type { Material, Outcome, Points, Step } from '../material/material';
import { allocatePoints } from '../material/points';
import { dot, solveInPlace } from '../math/dense';
import type { System } from './system';
import { outcomeOf, type Task } from './task';

/** One material point: its unknowns are the strains and its forces the stresses. */
export class PointSystem implements System {
  readonly point: Required<Points>;
  readonly fieldOf: Uint8Array;
  readonly force: Float64Array;
  readonly forceScale: Float64Array = new Float64Array(1);
  private readonly matrix: Float64Array;

  constructor(private readonly material: Material) {
    this.point = allocatePoints(material, 1);
    this.force = this.point.stress;
    this.fieldOf = new Uint8Array(material.kinematics.size);
    this.matrix = new Float64Array(this.point.tangent.length);
  }

  *evaluate(step: Step, unknowns: Float64Array): Task<Outcome> {
    this.point.strain.set(unknowns);
    const outcome = yield* outcomeOf(this.material.update(step, this.point));
    if (outcome === 'failed') this.rollback();
    this.forceScale[0] = Math.sqrt(dot(this.force, this.force));
    return outcome;
  }

  solve(fixed: Uint8Array, imbalance: Float64Array, change: Float64Array): void {
    const { matrix } = this;
    const { tangent } = this.point;
    const n = change.length;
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
