import { SingularMatrixError } from '../core/sparse';
import { finiteStrain } from '../material/finite/kinematics';
import { type Material, type Outcome, type Points, type Step, worseOf } from '../material/material';
import { allocatePoints } from '../material/points';
import { apply, dot, solveInPlace, transposed } from '../math/dense';
import { congruence } from '../math/rotation';
import { MeanDilatation } from './mean-dilatation';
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
  readonly fullSteps: boolean;
  readonly startsInEquilibrium: boolean;
  /** Lets the volume of a rubber lag, so that it never sees the pressure of a half-done correction. */
  private readonly dilatation: MeanDilatation | undefined;
  private isCorrected: boolean = false;
  private readonly matrix: Float64Array;
  private readonly dualBasis: Float64Array | undefined;

  constructor(
    private readonly material: Material,
    private readonly basis?: Float64Array,
  ) {
    const { size } = material.kinematics;
    this.point = allocatePoints(material, 1);
    this.force = new Float64Array(size);
    this.dualBasis = basis && transposed(basis, size);
    this.fieldOf = new Uint8Array(size);
    this.matrix = new Float64Array(size * size);
    this.fullSteps =
      material.kinematics === finiteStrain && material.incompressibility === 'elastic';
    this.startsInEquilibrium = this.fullSteps;
    if (this.fullSteps)
      this.dilatation = new MeanDilatation(Float64Array.of(1), 1, Float64Array.of(1));
  }

  *evaluate(step: Step, unknowns: Float64Array): Task<Outcome> {
    const { point, basis, dualBasis, dilatation, isCorrected } = this;
    this.isCorrected = false;
    if (basis) apply(basis, unknowns, point.strain);
    else point.strain.set(unknowns);
    let outcome: Outcome =
      dilatation?.modify(point.strain, isCorrected) === false
        ? 'failed'
        : yield* outcomeOf(this.material.update({ ...step, economy: { group: Infinity } }, point));
    if (outcome === 'failed') this.rollback();
    if (dilatation?.respond(point.stress, point.tangent) === false)
      outcome = worseOf(outcome, 'provisional');
    const { stress } = dilatation?.response ?? point;
    if (dualBasis) apply(dualBasis, stress, this.force);
    else this.force.set(stress);
    this.forceScale[0] = Math.sqrt(dot(this.force, this.force));
    return outcome;
  }

  solve(fixed: Uint8Array, imbalance: Float64Array, change: Float64Array): void {
    const { matrix, basis } = this;
    const n = change.length;
    const tangent = basis ? congruence(this.tangent(), basis, n) : this.tangent();
    this.isCorrected = true;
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
    this.isCorrected = false;
    this.point.committed.set(this.point.trial);
  }

  rollback(): void {
    this.isCorrected = false;
    this.point.trial.set(this.point.committed);
  }

  private tangent(): Float64Array {
    if (!this.dilatation) return this.point.tangent;
    const { tangent, dyads } = this.dilatation.response;
    const { left, right } = dyads;
    return tangent.map((value, at) => {
      const [i, j] = [Math.floor(at / 9), at % 9];
      return value + left[i] * right[j] + left[9 + i] * right[9 + j];
    });
  }
}
