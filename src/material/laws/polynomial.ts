/**
 * Hyperelasticity that is polynomial in the invariants of C̄ = J^(−2/3) C, with up to two families
 * of fibres along A and B (Kaliske's law, as in Terada et al., 2013):
 *
 *     W = Σ coefficient (Ī − Ī₀)^power + (J − 1)² / d
 *     I1 = tr C,   I2 = (I1² − tr C²) / 2,   I4 = A·C·A,   I5 = A·C²·A,   I6 and I7 alike for B,   I8 = (A·B) A·C·B
 */

import * as z from 'zod';
import { InputError } from '../../base/errors';
import { keys, positive, real, triple } from '../../base/schema';
import { addCrossed } from '../../math/tensor';
import { inner, norm, unit, type Vector } from '../../math/vector';
import { addDyad, indexPairs, voigtIndex } from '../../math/voigt';
import type { MaterialType } from '../definition';
import {
  dilatationOf,
  hyperelastic,
  hyperelasticKeys,
  type StrainEnergy,
} from '../finite/hyperelastic';
import type { LawPoint } from '../law';

const isotropicTerms = (name: string): z.ZodDefault<z.ZodArray<z.ZodNumber>> =>
  z.array(z.number()).default([]).describe(`Coefficients of (${name} − 3)^k, from k = 1`);
const fibreTerms = (name: string): z.ZodDefault<z.ZodArray<z.ZodNumber>> =>
  z.array(z.number()).default([]).describe(`Coefficients of (${name})^k, from k = 2`);

const schema = keys({
  type: z.literal('polynomial'),
  I1: isotropicTerms('I1'),
  I2: isotropicTerms('I2'),
  I4: fibreTerms('I4 − 1'),
  I5: fibreTerms('I5 − 1'),
  I6: fibreTerms('I6 − 1'),
  I7: fibreTerms('I7 − 1'),
  I8: fibreTerms('I8 − (A·B)²'),
  fibres: z
    .array(triple().refine((direction) => norm(direction) > 0, 'must not be zero'))
    .min(1)
    .max(2)
    .default([[1, 0, 0]])
    .describe('The direction A of the fibres, and B of a second family'),
  ...hyperelasticKeys,
});

export type Polynomial = Partial<
  Pick<z.output<typeof schema>, `I${1 | 2 | 4 | 5 | 6 | 7 | 8}` | 'fibres'>
>;

/** M : C, M : C², or I2; with the coefficients of its powers from the first on. */
interface Invariant {
  readonly kind: 'linear' | 'square' | 'second';
  readonly M: Float64Array;
  readonly coefficients: readonly number[];
}

const one = Float64Array.of(1, 1, 1, 0, 0, 0);

function dyadOf(a: Vector, b: Vector, factor: number = 1): Float64Array {
  return Float64Array.from(indexPairs, ([i, j]) => (factor * (a[i] * b[j] + a[j] * b[i])) / 2);
}

function invariantsOf(spec: Polynomial): Invariant[] {
  const {
    I1 = [],
    I2 = [],
    I4 = [],
    I5 = [],
    I6 = [],
    I7 = [],
    I8 = [],
    fibres = [[1, 0, 0]],
  } = spec;
  const [A, B = A] = fibres.map(unit);
  const all: Invariant[] = [
    { kind: 'linear', M: one, coefficients: I1 },
    { kind: 'second', M: one, coefficients: I2 },
    { kind: 'linear', M: dyadOf(A, A), coefficients: [0, ...I4] },
    { kind: 'square', M: dyadOf(A, A), coefficients: [0, ...I5] },
    { kind: 'linear', M: dyadOf(B, B), coefficients: [0, ...I6] },
    { kind: 'square', M: dyadOf(B, B), coefficients: [0, ...I7] },
    { kind: 'linear', M: dyadOf(A, B, inner(A, B)), coefficients: [0, ...I8] },
  ];
  return all.filter(({ coefficients }) => coefficients.some((value) => value !== 0));
}

function contract(a: Float64Array, b: Float64Array): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + 2 * (a[3] * b[3] + a[4] * b[4] + a[5] * b[5]);
}

/** Its stress is linear in the coefficients and in `bulk`. */
export class PolynomialEnergy implements StrainEnergy {
  bulk: number = 0;
  private readonly invariants: readonly Invariant[];
  private readonly C: Float64Array = new Float64Array(6);
  private readonly inverse: Float64Array = new Float64Array(6);
  /** dI/dC, and then dĪ/dC. */
  private readonly G: Float64Array = new Float64Array(6);
  /** J^(−2/3) */
  private isochoric: number = NaN;
  /** The factor of C⁻¹ ⊙ C⁻¹ in the tangent. */
  private crossed: number = NaN;

  constructor(spec: Polynomial) {
    this.invariants = invariantsOf(spec);
  }

  evaluate(point: LawPoint): boolean {
    const { C, inverse, bulk } = this;
    const { strain, stress, tangent } = point;
    const dilatation = dilatationOf(strain);
    const J = 1 + dilatation;
    for (let i = 0; i < 6; i++) C[i] = i < 3 ? 1 + 2 * strain[i] : strain[i];
    inverse[0] = C[1] * C[2] - C[5] * C[5];
    inverse[1] = C[0] * C[2] - C[4] * C[4];
    inverse[2] = C[0] * C[1] - C[3] * C[3];
    inverse[3] = C[4] * C[5] - C[3] * C[2];
    inverse[4] = C[3] * C[5] - C[4] * C[1];
    inverse[5] = C[3] * C[4] - C[5] * C[0];
    for (let i = 0; i < 6; i++) {
      inverse[i] /= J * J;
      stress[i] = bulk * J * dilatation * inverse[i];
    }
    this.isochoric = 1 / Math.cbrt(J * J);
    this.crossed = -2 * bulk * J * dilatation;
    point.stored = (bulk * dilatation * dilatation) / 2;
    addDyad(tangent.fill(0), inverse, inverse, bulk * J * (2 * J - 1));
    for (const invariant of this.invariants) this.add(invariant, point);
    addCrossed(tangent, inverse, inverse, this.crossed);
    return Number.isFinite(point.stored);
  }

  /** S = 2 dW/dC and dS/dE = 4 d²W/dC², with Ī = j I and j = det C^(−degree / 3). */
  private add(invariant: Invariant, point: LawPoint): void {
    const { C, inverse, G } = this;
    const { kind, M, coefficients } = invariant;
    const { stress, tangent } = point;
    const degree = kind === 'linear' ? 1 : 2;
    const j = degree === 1 ? this.isochoric : this.isochoric * this.isochoric;
    this.differentiate(invariant);
    const I = contract(G, C) / degree;
    const x = j * I - (M[0] + M[1] + M[2]);
    let W = 0;
    let slope = 0;
    let curvature = 0;
    for (let k = coefficients.length; k >= 0; k--) {
      curvature = curvature * x + 2 * slope;
      slope = slope * x + W;
      W = W * x + (k > 0 ? coefficients[k - 1] : 0);
    }
    point.stored += W;

    const weight = 4 * slope * j;
    const share = degree / 3;
    if (kind === 'square') addCrossed(tangent, M, one, 2 * weight);
    if (kind === 'second') {
      addDyad(tangent, one, one, weight);
      addCrossed(tangent, one, one, -weight);
    }
    this.crossed += weight * share * I;
    for (let a = 0; a < 6; a++) {
      const mixed = weight * share * (share * I * inverse[a] - G[a]);
      const plain = weight * share * inverse[a];
      for (let b = 0; b < 6; b++) tangent[6 * a + b] += mixed * inverse[b] - plain * G[b];
    }
    for (let a = 0; a < 6; a++) {
      G[a] = j * (G[a] - share * I * inverse[a]);
      stress[a] += 2 * slope * G[a];
    }
    if (curvature !== 0) addDyad(tangent, G, G, 4 * curvature);
  }

  private differentiate({ kind, M }: Invariant): void {
    const { C, G } = this;
    for (let a = 0; a < 6; a++) {
      G[a] =
        kind === 'linear' ? M[a] : kind === 'second' ? (C[0] + C[1] + C[2]) * one[a] - C[a] : 0;
      const i = 3 * indexPairs[a][0];
      const j = 3 * indexPairs[a][1];
      for (let k = 0; kind === 'square' && k < 3; k++)
        G[a] +=
          M[voigtIndex[i + k]] * C[voigtIndex[j + k]] + C[voigtIndex[i + k]] * M[voigtIndex[j + k]];
    }
  }
}

export const polynomial: MaterialType<typeof schema> = {
  type: 'polynomial',
  summary: 'Hyperelasticity that is polynomial in the invariants, with up to two fibre families',
  schema,
  create(spec) {
    const second = (['I6', 'I7', 'I8'] as const).find((key) => spec[key].length > 0);
    if (second && spec.fibres.length < 2)
      throw new InputError('this invariant needs a second family of fibres', {
        path: [second],
        remedy: 'Give two directions as "fibres"',
      });
    return hyperelastic(new PolynomialEnergy(spec), spec);
  },
};

const neoHookeanSchema = keys({
  type: z.literal('neo-hookean'),
  mu: positive('Shear modulus, in W = mu (I1 − 3) / 2'),
  ...hyperelasticKeys,
});

export const neoHookean: MaterialType<typeof neoHookeanSchema> = {
  type: 'neo-hookean',
  summary: 'The neo-Hookean rubber, at finite strain',
  schema: neoHookeanSchema,
  create: (spec) => hyperelastic(new PolynomialEnergy({ I1: [spec.mu / 2] }), spec),
};

const mooneyRivlinSchema = keys({
  type: z.literal('mooney-rivlin'),
  C10: real('In W = C10 (I1 − 3) + C01 (I2 − 3)'),
  C01: real('The shear modulus is 2 (C10 + C01)'),
  ...hyperelasticKeys,
});

export const mooneyRivlin: MaterialType<typeof mooneyRivlinSchema> = {
  type: 'mooney-rivlin',
  summary: "Mooney and Rivlin's rubber, at finite strain",
  schema: mooneyRivlinSchema,
  create: (spec) => hyperelastic(new PolynomialEnergy({ I1: [spec.C10], I2: [spec.C01] }), spec),
};
