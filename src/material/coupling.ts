/** The coupling of any material to a scalar field, by differences. */

import { copy } from '../math/dense';
import type { Coupling, Heat, Material, Outcome, Points, Step } from './material';
import { allocatePoints } from './points';

export function allocateCoupling(count: number): Heat {
  const [source, sourceByField, entropy] = [0, 1, 2].map(() => new Float64Array(count));
  const [sourceByStrain, stressByField] = [0, 1].map(() => new Float64Array(6 * count));
  return { source, sourceByField, sourceByStrain, stressByField, entropy };
}

/** How a field acts on a material, and what it gets back. */
export interface ScalarField {
  /** The step with the field changed. */
  shifted(step: Step, change: number): Step;
  /** Of a point that has just been updated. */
  sourceAt(step: Step, points: Points, point: number): number;
  /** The change to difference by; as that of the strain by default. */
  readonly change?: number;
}

/** Central differences; and one-sided ones, good to five digits, for an expensive material. */
export class CouplingDifferences {
  private readonly probe: Points;

  constructor(
    private readonly material: Material,
    private readonly field: ScalarField,
  ) {
    this.probe = { ...allocatePoints(material, 1), tangent: undefined };
  }

  update(step: Step, points: Points, out: Coupling): Outcome {
    const exact = { ...step, iterating: false };
    if (this.material.update(exact, points) === 'failed') return 'failed';
    for (let p = 0; p < points.count; p++) {
      out.source[p] = this.field.sourceAt(exact, points, p);
      if (!this.differentiate(exact, points, p, out)) return 'failed';
    }
    return 'converged';
  }

  private differentiate(step: Step, points: Points, p: number, out: Coupling): boolean {
    const { material, field, probe } = this;
    const size = probe.trial.length;
    let largest = 1e-3;
    for (let i = 0; i < 6; i++) largest = Math.max(largest, Math.abs(points.strain[6 * p + i]));
    copy(points.committed, size * p, probe.committed, 0, size);
    const sides = material.expensive ? 1 : 2;
    out.stressByField.fill(0, 6 * p, 6 * p + 6);
    for (let j = 0; j < 7; j++) {
      const h = (j === 6 && field.change) || 3e-7 * largest;
      let slope = 0;
      for (let side = 0, change = h; side < sides; side++, change = -h) {
        const own = j === 6 ? field.shifted(step, change) : step;
        copy(points.trial, size * p, probe.trial, 0, size);
        copy(points.strain, 6 * p, probe.strain, 0, 6);
        if (j < 6) probe.strain[j] += change;
        if (material.update(own, probe) === 'failed') return false;
        for (let i = 0; j === 6 && i < 6; i++)
          out.stressByField[6 * p + i] +=
            (probe.stress[i] - points.stress[6 * p + i]) / (sides * change);
        slope += (field.sourceAt(own, probe, 0) - out.source[p]) / (sides * change);
      }
      if (j < 6) out.sourceByStrain[6 * p + j] = slope;
      else out.sourceByField[p] = slope;
    }
    return true;
  }
}

/** Writes the rows of one point whose scalar is row 6. The source's row is multiplied by `factor`. */
export function writeCoupledTangent(
  D: Float64Array,
  coupling: Coupling,
  factor: number,
  out: Float64Array,
  at: number,
): void {
  for (let i = 0; i < 6; i++) {
    copy(D, 6 * i, out, at + 10 * i, 6);
    out[at + 10 * i + 6] = coupling.stressByField[i];
    out[at + 60 + i] = factor * coupling.sourceByStrain[i];
  }
  out[at + 66] = factor * coupling.sourceByField[0];
}

/** Writes flux = moduli · gradient, and its tangent, into the last three of a point's `size` rows. */
export function writeFlux(moduli: Float64Array, points: Points, p: number, size: number): void {
  const { strain, stress, tangent } = points;
  const first = size * (p + 1) - 3;
  for (let i = 0; i < 3; i++) {
    stress[first + i] = 0;
    for (let j = 0; j < 3; j++) stress[first + i] += moduli[3 * i + j] * strain[first + j];
    if (tangent) copy(moduli, 3 * i, tangent, size * (first + i + 1) - 3, 3);
  }
}
