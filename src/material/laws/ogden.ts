/**
 * Ogden's rubber, in the isochoric principal stretches:
 *
 *     W = Σ μ / α (λ̄₁^α + λ̄₂^α + λ̄₃^α − 3) + (J − 1)² / d
 */

import * as z from 'zod';
import { keys } from '../../base/schema';
import { diagonalize } from '../../math/eigen';
import { strainRotation } from '../../math/rotation';
import { fromPrincipal, pullBack, strainTensor } from '../../math/tensor';
import { indexPairs } from '../../math/voigt';
import type { MaterialType } from '../definition';
import {
  dilatationOf,
  hyperelastic,
  hyperelasticKeys,
  type StrainEnergy,
} from '../finite/hyperelastic';
import type { LawPoint } from '../law';

const schema = keys({
  type: z.literal('ogden'),
  mu: z.array(z.number()).min(1).describe('Moduli; the shear modulus is Σ mu alpha / 2'),
  alpha: z
    .array(z.number().refine((alpha) => alpha !== 0, 'must not be 0'))
    .min(1)
    .describe('Exponents, one for each modulus'),
  ...hyperelasticKeys,
}).refine(({ mu, alpha }) => mu.length === alpha.length, 'mu and alpha must be equally long');

class Ogden implements StrainEnergy {
  bulk: number = NaN;
  private readonly E: Float64Array = new Float64Array(9);
  private readonly frame: Float64Array = new Float64Array(9);
  /** In the principal axes: λ², ln λ̄, λ̄^α − 1, and Kirchhoff's stress, which becomes S. */
  private readonly c: Float64Array = new Float64Array(3);
  private readonly strain: Float64Array = new Float64Array(3);
  private readonly x: Float64Array = new Float64Array(3);
  private readonly tau: Float64Array = new Float64Array(3);
  /** dτ/d(ln λ), and for each shear (τa − τb) / (ca − cb); then dS/dE. */
  private readonly D: Float64Array = new Float64Array(36);
  private readonly Q: Float64Array = new Float64Array(36);
  private readonly work: Float64Array = new Float64Array(36);

  constructor(
    private readonly mu: readonly number[],
    private readonly alpha: readonly number[],
  ) {}

  evaluate(point: LawPoint): boolean {
    const { E, frame, c, strain, tau, D, bulk } = this;
    const dilatation = dilatationOf(point.strain);
    const J = 1 + dilatation;
    const mean = Math.log1p(dilatation) / 3;
    diagonalize(strainTensor(point.strain, E), frame);
    D.fill(0);
    for (let a = 0; a < 3; a++) {
      c[a] = 1 + 2 * E[4 * a];
      strain[a] = Math.log1p(2 * E[4 * a]) / 2 - mean;
      tau[a] = bulk * J * dilatation;
      for (let b = 0; b < 3; b++) D[6 * a + b] = bulk * J * (2 * J - 1);
    }
    point.stored = (bulk * dilatation * dilatation) / 2;
    for (let i = 0; i < this.mu.length; i++) this.addTerm(i, point);

    for (let a = 0; a < 3; a++) {
      D[7 * a] -= 2 * tau[a];
      for (let b = 0; b < 3; b++) D[6 * a + b] /= c[a] * c[b];
      tau[a] /= c[a];
    }
    for (let k = 3; k < 6; k++) D[7 * k] = (D[7 * k] - tau[indexPairs[k][1]]) / c[indexPairs[k][0]];
    fromPrincipal(tau, frame, 1, point.stress);
    pullBack(D, strainRotation(frame, this.Q), this.work, point.tangent);
    return Number.isFinite(point.stored);
  }

  private addTerm(i: number, point: LawPoint): void {
    const { c, strain, x, tau, D } = this;
    const mu = this.mu[i];
    const alpha = this.alpha[i];
    for (let a = 0; a < 3; a++) x[a] = Math.expm1(alpha * strain[a]);
    const mean = (x[0] + x[1] + x[2]) / 3;
    point.stored += (3 * mu * mean) / alpha;
    for (let a = 0; a < 3; a++) {
      tau[a] += mu * (x[a] - mean);
      D[7 * a] += mu * alpha * (1 + x[a]);
      for (let b = 0; b < 3; b++) D[6 * a + b] += (mu * alpha * (mean - x[a] - x[b] - 1)) / 3;
    }
    for (let k = 3; k < 6; k++) {
      const b = indexPairs[k][1];
      const gap = strain[indexPairs[k][0]] - strain[b];
      const ratio = gap === 0 ? alpha / 2 : Math.expm1(alpha * gap) / Math.expm1(2 * gap);
      D[7 * k] += (mu * (1 + x[b]) * ratio) / c[b];
    }
  }
}

export const ogden: MaterialType<typeof schema> = {
  type: 'ogden',
  summary: "Ogden's rubber, at finite strain",
  schema,
  create: (spec) => hyperelastic(new Ogden(spec.mu, spec.alpha), spec),
};
