import type { StateField, Step } from '../../../material/material';
import { addScaled, apply, distance, dot, multiply, transposed } from '../../../math/dense';
import { matrix6 } from '../../../math/mandel';
import type { Localization, Memory } from '../composite';
import type { Thermoelastic } from '../linear';
import type { Phase } from '../phase';

export function isSymmetric(C: Float64Array, tolerance: number): boolean {
  return distance(C, transposed(C, 6)) <= tolerance * Math.sqrt(dot(C, C));
}

/** Constant concentrations: any estimate of linear phases, and Voigt's of any phases. */
export class FixedConcentration implements Localization {
  readonly remembers: boolean = false;
  readonly symmetric: boolean;
  readonly state: readonly StateField[] = [];
  private readonly work: Float64Array = matrix6();

  constructor(
    readonly phases: readonly Phase[],
    private readonly elastic: Thermoelastic,
  ) {
    this.symmetric = isSymmetric(elastic.effective, 1e-9);
  }

  solve(step: Step, strain: Float64Array, _memory: Memory, tangent?: Float64Array): boolean {
    const { A, thermal } = this.elastic;
    tangent?.fill(0);
    for (let r = 0; r < A.length; r++) {
      const phase = this.phases[r];
      apply(A[r], strain, phase.strain);
      addScaled(phase.strain, thermal[r], step.temperatureChange, phase.strain);
      if (!phase.update(step)) return false;
      if (tangent)
        addScaled(tangent, multiply(phase.tangent(), A[r], 6, this.work), phase.fraction, tangent);
    }
    return true;
  }
}
