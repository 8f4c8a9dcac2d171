/**
 * Laws on the phases' algorithmic tangents D, with P and S those of the matrix's:
 *
 *     tangent:      (I − S) Δd + P (DI ΔεI − DM ΔεM) = 0       incremental Mori-Tanaka
 *     incremental:  (I − S) Δd + P Δt = 0                       incrementally affine
 *     total:        (I − S) d + P t = 0
 *     adaptive:     (I − S) (Δd + DI⁻¹ σI − DM⁻¹ σM) + P t = 0, with the σ of the last step
 */

import type { Step } from '../../../material/material';
import { addScaled, apply, dot, scale, solveInPlace } from '../../../math/dense';
import { compressibility } from '../../../math/hill-shape';
import {
  addProduct,
  deviatoricPart,
  isotropic,
  matrix6,
  vector6,
  volumetricPart,
} from '../../../math/mandel';
import { addDyad } from '../../../math/voigt';
import { isRateDependent } from '../coverage';
import type { Phase } from '../phase';
import { type Interaction, type Pair, pairsOf } from './interaction';

export type IncrementalForm = 'tangent' | 'incremental' | 'total' | 'adaptive';
export type Medium = 'anisotropic' | 'hard' | 'soft';

export class IncrementalLaw implements Interaction {
  private readonly pairs: readonly Pair[];
  private readonly P: readonly Float64Array[];
  private readonly jumps: boolean;
  private readonly reference: Float64Array = matrix6();
  private readonly work: Float64Array = matrix6();
  private readonly N: Float64Array = vector6();
  private readonly strain: Float64Array = vector6();
  private readonly stress: Float64Array = vector6();
  private readonly part: Float64Array = vector6();

  constructor(
    readonly phases: readonly Phase[],
    private readonly form: IncrementalForm,
    private readonly medium: Medium,
  ) {
    this.pairs = pairsOf(phases);
    this.P = this.pairs.map(matrix6);
    this.jumps = !isRateDependent(phases[0]);
  }

  prepare(): boolean {
    const { pairs, reference, work, medium, N } = this;
    const D = this.phases[0].tangent();
    // Von Mises flow gives D = bulk J + across K − drop N ⊗ N; then `work` is drop (K / 5 − N ⊗ N).
    const bulk = volumetricPart(D);
    const mean = deviatoricPart(D);
    addScaled(D, isotropic(bulk, mean, work), -1, work);
    const deviation = Math.sqrt(1.25 * dot(work, work));
    const drop = deviation > 1e-13 * mean ? deviation : 0;
    let shear = mean + drop / 5;
    reference.set(D);
    if (medium !== 'anisotropic') {
      shear = medium === 'hard' ? mean : Math.max(this.alongFlow(bulk, shear, drop), 1e-3 * mean);
      isotropic(bulk, shear, reference);
    }
    const kappa = medium === 'anisotropic' ? -drop / shear : 0;
    const isSimple = kappa === 0 || this.findDirection(bulk, shear, drop);
    for (let r = 0; r < pairs.length; r++) {
      const { shape } = pairs[r].inclusion;
      if (!isSimple) this.P[r].set(shape.hill(D));
      else {
        shape.softened(compressibility(bulk, shear), N, Math.max(kappa, 1e-6 - 1), this.P[r]);
        scale(this.P[r], 1 / shear);
      }
    }
    return true;
  }

  residual(_step: Step, rows: readonly Float64Array[]): boolean {
    const { pairs, form, strain, stress } = this;
    for (let r = 0; r < pairs.length; r++) {
      const { d, t, dd, dt, matrix, inclusion } = pairs[r].measure();
      strain.set(form === 'total' ? d : dd);
      stress.set(form === 'incremental' ? dt : t);
      if (form === 'tangent') {
        stress.fill(0);
        addProduct(stress, inclusion.tangent(), this.mechanicalIncrement(inclusion));
        addProduct(stress, matrix.tangent(), this.mechanicalIncrement(matrix), -1);
      }
      if (form === 'adaptive' && !(this.addMemory(inclusion, 1) && this.addMemory(matrix, -1)))
        return false;
      addProduct(stress, this.reference, strain, -1);
      addScaled(strain, apply(this.P[r], stress, rows[r]), 1, rows[r]);
    }
    return true;
  }

  /**
   * A rate-independent tangent jumps at first yield, which can leave a step with pores or soft
   * inclusions without a solution. The mean modulus of the step does not jump, and has the same limit.
   */
  private alongFlow(bulk: number, shear: number, drop: number): number {
    const matrix = this.phases[0];
    if (drop === 0 || !this.jumps) return shear - drop;
    this.findDirection(bulk, shear, drop);
    const { N } = this;
    const strain = dot(N, this.mechanicalIncrement(matrix));
    return strain === 0 ? shear : (dot(N, matrix.stress) - dot(N, matrix.stressBefore)) / strain;
  }

  /** Sets N, if the reference has the form of von Mises flow. */
  private findDirection(bulk: number, shear: number, drop: number): boolean {
    const { work, N } = this;
    addScaled(isotropic(bulk, shear, work), this.reference, -1, work);
    let row = 0;
    for (let i = 1; i < 6; i++) if (work[7 * i] > work[7 * row]) row = i;
    for (let i = 0; i < 6; i++) N[i] = work[6 * row + i] / Math.sqrt(drop * work[7 * row]);
    addDyad(work, N, N, -drop);
    return dot(work, work) < (1e-11 * shear) ** 2;
  }

  private mechanicalIncrement(phase: Phase): Float64Array {
    const { part } = this;
    for (let i = 0; i < 6; i++)
      part[i] = phase.strain[i] - phase.strainBefore[i] - phase.free[i] + phase.freeBefore[i];
    return part;
  }

  private addMemory(phase: Phase, sign: number): boolean {
    const { work, part, strain } = this;
    work.set(phase.tangent());
    part.set(phase.stressBefore);
    const isRegular = solveInPlace(work, part, 6);
    addScaled(strain, part, sign, strain);
    return isRegular;
  }
}
