import { InputError, type JobPath } from '../../base/errors';
import { apply, diagonal, dot } from '../../math/dense';

/** Hill's equivalent stress q = √(σ M σ), which is von Mises's if all six ratios are 1. */
export class HillNorm {
  readonly M: Float64Array;
  q: number = NaN;
  /** dq/dσ, an engineering strain. */
  readonly n: Float64Array = new Float64Array(6);

  constructor(ratios: readonly number[], path: JobPath, remedy: string) {
    const w = ratios.map((ratio, i) => (i < 3 ? 1 : 3) / ratio ** 2);
    const [P, Q, R] = [0, 1, 2].map((i) => (w[0] + w[1] + w[2]) / 2 - w[i]);
    if (!(P * Q + Q * R + R * P > 0))
      throw new InputError("Hill's surface is not closed for these three normal values", {
        path,
        remedy: `No reciprocal of one may reach the sum of the other two. ${remedy}`,
      });
    this.M = diagonal(w);
    this.M[1] = this.M[6] = -R;
    this.M[2] = this.M[12] = -Q;
    this.M[8] = this.M[13] = -P;
  }

  evaluate(stress: Float64Array): void {
    const { n } = this;
    const q = (this.q = Math.sqrt(Math.max(dot(stress, apply(this.M, stress, n)), 0)));
    for (let i = 0; i < 6; i++) n[i] = q > 0 ? n[i] / q : 0;
  }
}
