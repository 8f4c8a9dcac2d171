/**
 * Schemes of the Mori-Tanaka kind differ only in their interaction law, which ties each inclusion to
 * the matrix through d = εI − εM and t = σI − σM. The linear law is (I − S) d + P t = 0.
 */

import type { StateField, Step } from '../../../material/material';
import { multiply } from '../../../math/dense';
import { added, addProduct, I6, vector6 } from '../../../math/mandel';
import type { Memory } from '../composite';
import type { Phase } from '../phase';

export interface Interaction {
  /** The matrix comes first. */
  readonly phases: readonly Phase[];
  readonly state?: readonly StateField[];
  /** The energy of the fluctuation is all `elastic`, or `counted` in the matrix's, or by default neither. */
  readonly fluctuation?: 'elastic' | 'counted';
  /** For a law with one more unknown, a strain that is its first state: takes it before the phases. */
  steer?(step: Step, unknown: number): boolean;
  /** Finds what depends on the matrix alone. */
  prepare?(step: Step, memory: Memory): boolean;
  /** Writes six strains for each inclusion, and then the equation of the further unknown. */
  residual(step: Step, rows: readonly Float64Array[], memory: Memory): boolean;
  /** Is shown each solution, and may warn of it. */
  inspect?(memory: Memory): void;
}

/** An inclusion beside its matrix. */
export class Pair {
  readonly d: Float64Array = vector6();
  readonly t: Float64Array = vector6();
  /** Their increments in this step. */
  readonly dd: Float64Array = vector6();
  readonly dt: Float64Array = vector6();
  /** In the elastic matrix: P, S, and I − S. */
  readonly P: Float64Array;
  readonly S: Float64Array;
  readonly rest: Float64Array;

  constructor(
    readonly matrix: Phase,
    readonly inclusion: Phase,
  ) {
    this.P = inclusion.shape.hill(matrix.stiffness);
    this.S = multiply(this.P, matrix.stiffness, 6);
    this.rest = added(I6, this.S, -1);
  }

  measure(): this {
    const { matrix, inclusion, d, t, dd, dt } = this;
    for (let i = 0; i < 6; i++) {
      d[i] = inclusion.strain[i] - matrix.strain[i];
      t[i] = inclusion.stress[i] - matrix.stress[i];
      dd[i] = d[i] - (inclusion.strainBefore[i] - matrix.strainBefore[i]);
      dt[i] = t[i] - (inclusion.stressBefore[i] - matrix.stressBefore[i]);
    }
    return this;
  }

  /** out = (I − S) strain + P stress / stiffening */
  elastic(
    strain: Float64Array,
    stress: Float64Array,
    out: Float64Array,
    stiffening: number = 1,
  ): void {
    out.fill(0);
    addProduct(out, this.rest, strain);
    addProduct(out, this.P, stress, 1 / stiffening);
  }
}

export function pairsOf([matrix, ...inclusions]: readonly Phase[]): Pair[] {
  return inclusions.map((inclusion) => new Pair(matrix, inclusion));
}
