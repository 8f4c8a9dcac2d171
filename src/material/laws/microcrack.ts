/**
 * A unidirectional ply or yarn with flat cracks normal to axis 2, of volume fraction γ (Praud,
 * 2018). The stiffness is Mori and Tanaka's, with T = (I − Eshelby)⁻¹ of one crack.
 *
 *     σ = C(γ) : (ε − εs),    C(γ)⁻¹ = C₀⁻¹ + M γ / (1 − γ),    M = T C₀⁻¹
 *     γ = saturation (1 − exp(−(⟨Hc − 1⟩ / S)^β)),    Hc = |(σ22 / R22, σ12 / R12)| / (1 − γ) at its largest
 *     dεs = Λ dγ,    Λ = ∂Hs/∂σ,    Hs = |(a22 σ22, a12 σ12)|
 *
 * Backward Euler, with a bracket on Δγ: a cutting plane can end on a stress of the wrong sign.
 */

import * as z from 'zod';
import { InputError } from '../../base/errors';
import { keys, nonNegative, positive, triple } from '../../base/schema';
import {
  addScaled,
  apply,
  identity,
  inverse,
  invert3,
  isSemidefinite,
  multiply,
  quadraticForm,
  transposed,
} from '../../math/dense';
import { Ellipsoid } from '../../math/hill';
import { power, RootSearch } from '../../math/root';
import { addDyad, isOrthotropic } from '../../math/voigt';
import type { MaterialType } from '../definition';
import { type Law, LawMaterial, type LawPoint, springEnergy } from '../law';
import type { Properties, StateField, Step } from '../material';
import { elasticKeys, stiffnessOf } from '../parts/elasticity';
import { propertiesOf, thermalKeys } from '../parts/thermal';

const schema = keys({
  type: z.literal('microcrack'),
  ...elasticKeys,
  R22: positive('Transverse stress at which cracking starts'),
  R12: positive('Shear stress at which cracking starts'),
  S: positive('Weibull scale'),
  beta: positive('Weibull exponent'),
  saturation: z.number().gt(0).lt(1).describe('The largest crack density'),
  a22: nonNegative('Permanent transverse strain for a unit of crack density'),
  a12: nonNegative('Permanent shear for a unit of crack density'),
  crack: triple(z.number().positive())
    .refine(
      (axes) => Math.max(...axes) <= 1e12 * Math.min(...axes),
      'must not differ by more than 1e12 times',
    )
    .optional()
    .describe('Semi-axes of a crack; by default endless along 1, and 1 and 400 along 2 and 3'),
  concentration: elasticKeys.stiffness.describe('T = (I − Eshelby)⁻¹, 6×6, in place of `crack`'),
  ...thermalKeys,
});

type Spec = z.output<typeof schema>;

/** T, by which the strain of a crack exceeds that of the material round it. */
export function crackConcentration(
  stiffness: Float64Array,
  semiAxes: readonly number[] = [Infinity, 1, 400],
): Float64Array {
  const rest = new Ellipsoid(semiAxes, 12).eshelby(stiffness);
  addScaled(identity(6), rest, -1, rest);
  return inverse(rest, 6);
}

function crackCompliance({ crack, concentration }: Spec, stiffness: Float64Array): Float64Array {
  if (crack && concentration)
    throw new InputError('crack and concentration cannot both be given', { remedy: 'Remove one' });
  const T = concentration
    ? Float64Array.from(concentration.flat())
    : crackConcentration(stiffness, crack);
  const product = multiply(T, inverse(stiffness, 6), 6);
  const M = transposed(product, 6).map((value, i) => (value + product[i]) / 2);
  const size = Math.max(...M);
  const isSymmetric = M.every((value, i) => Math.abs(value - product[i]) <= 1e-3 * size);
  if (isSymmetric && isOrthotropic(M, 1e-5) && isSemidefinite(M, 6, 1e5 * size)) return M;
  throw new InputError('it is not that of a void along the axes of this material', {
    path: [concentration ? 'concentration' : 'crack'],
    remedy: 'T C⁻¹ must be symmetric, positive and orthotropic',
  });
}

class MicrocrackLaw implements Law {
  readonly state: readonly StateField[] = [
    { name: 'crackDensity', size: 1, softens: true },
    { name: 'permanentStrain', size: 2, components: ['e22', 'g12'] },
  ];
  readonly linear: boolean = false;
  readonly symmetric: boolean = false;
  readonly isochoricFlow: boolean = false;
  readonly properties: Properties;
  private readonly compliance: Float64Array;
  private readonly M: Float64Array;
  private readonly root: RootSearch = new RootSearch();
  private readonly C: Float64Array = new Float64Array(36);
  private readonly normalCompliance: Float64Array = new Float64Array(9);
  private readonly normalStiffness: Float64Array = new Float64Array(9);
  private readonly elasticStrain: Float64Array = new Float64Array(6);
  private readonly Lambda: Float64Array = new Float64Array(6);
  /** The strain that dγ adds at a fixed stress, and the gradient of g(Hc) in the stress. */
  private readonly opening: Float64Array = new Float64Array(6);
  private readonly gradient: Float64Array = new Float64Array(6);
  private readonly u: Float64Array = new Float64Array(6);
  private readonly v: Float64Array = new Float64Array(6);
  private gamma: number = NaN;
  private growth: number = NaN;
  private Hs: number = NaN;
  /** g(Hc) − γ, and its derivative by γ. */
  private excess: number = NaN;
  private slope: number = NaN;

  constructor(private readonly spec: Spec) {
    const stiffness = stiffnessOf(spec);
    if (!isOrthotropic(stiffness, 1e-5))
      throw new InputError('it must be orthotropic along the axes of the material', {
        path: ['stiffness'],
        remedy: 'Give it with the fibres along axis 1, and turn the phase by its angle',
      });
    this.properties = propertiesOf(stiffness, spec);
    this.compliance = inverse(stiffness, 6);
    this.M = crackCompliance(spec, stiffness);
  }

  integrate(_step: Step, point: LawPoint): boolean {
    const { root, C, u, v, Lambda } = this;
    const density = point.state[0];
    const permanent = point.state[1];
    this.growth = 0;
    this.evaluate(point);
    if (this.excess > 1e-11 * this.gamma) {
      root.upper = this.spec.saturation - density[0];
      root.tolerance = 1e-14 * density[0];
      root.start();
      root.x = Math.min(root.x, this.excess);
      do {
        this.growth = root.x;
        this.evaluate(point);
        this.differentiate(point.stress);
        root.value = this.excess;
        root.slope = this.slope;
      } while (root.next());
      if (!root.found || !(this.slope < 0)) return false;
      this.growth = root.x;
      this.evaluate(point);
      this.differentiate(point.stress);
      apply(C, this.gradient, v);
      for (let i = 0; i < 6; i++) v[i] /= this.slope;
      addDyad(C, u, v, 1);
      density[0] = this.gamma;
      permanent[0] += this.growth * Lambda[1];
      permanent[1] += this.growth * Lambda[3];
    }
    point.tangent.set(C);
    return true;
  }

  energy(_step: Step, point: LawPoint): void {
    const { stress, state, before } = point;
    const gamma = state[0][0];
    const release = quadraticForm(this.M, stress) / (2 * (1 - gamma) ** 2);
    point.stored += springEnergy(point) - (stress[1] * state[1][0] + stress[3] * state[1][1]) / 2;
    point.dissipated += release * (gamma - before[0][0]);
    for (let k = 0; k < 2; k++)
      point.dissipated += stress[1 + 2 * k] * (state[1][k] - before[1][k]);
  }

  /** The stress and `excess` if the crack density grows by `growth`. */
  private evaluate({ strain, stress, state }: LawPoint): void {
    const { C, elasticStrain, Lambda, gradient, growth } = this;
    const { R22, R12, S, beta, saturation } = this.spec;
    const gamma = (this.gamma = state[0][0] + growth);
    this.soften();
    for (let i = 0; i < 6; i++) elasticStrain[i] = strain[i];
    elasticStrain[1] -= state[1][0];
    elasticStrain[3] -= state[1][1];
    apply(C, elasticStrain, stress);
    if (growth > 0) {
      this.findDirection(stress);
      for (let i = 0; i < 6; i++)
        stress[i] -= growth * (C[6 * i + 1] * Lambda[1] + C[6 * i + 3] * Lambda[3]);
    }

    const Hc = Math.sqrt((stress[1] / R22) ** 2 + (stress[3] / R12) ** 2) / (1 - gamma);
    const hazard = Hc > 1 ? power((Hc - 1) / S, beta) : 0;
    const g = -saturation * Math.expm1(-hazard);
    const gByHc = Hc > 1 ? ((saturation - g) * beta * hazard) / (Hc - 1) : 0;
    const factor = Hc > 1 ? gByHc / (Hc * (1 - gamma) ** 2) : 0;
    gradient[1] = (factor * stress[1]) / (R22 * R22);
    gradient[3] = (factor * stress[3]) / (R12 * R12);
    this.excess = g - gamma;
    this.slope = (gByHc * Hc) / (1 - gamma) - 1;
  }

  /** C(γ) */
  private soften(): void {
    const { C, M, compliance, normalCompliance, normalStiffness, gamma } = this;
    C.set(this.properties.stiffness);
    if (gamma === 0) return;
    const share = gamma / (1 - gamma);
    for (let i = 0; i < 3; i++)
      for (let j = 0; j < 3; j++)
        normalCompliance[3 * i + j] = compliance[6 * i + j] + share * M[6 * i + j];
    invert3(normalCompliance, normalStiffness);
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) C[6 * i + j] = normalStiffness[3 * i + j];
      C[7 * (i + 3)] = 1 / (compliance[7 * (i + 3)] + share * M[7 * (i + 3)]);
    }
  }

  /** Λ and Hs at the end of the step, from the stress t without new permanent strain. */
  private findDirection(t: Float64Array): void {
    const { a22, a12 } = this.spec;
    const t2 = Math.abs(a22 * t[1]);
    const t4 = Math.abs(a12 * t[3]);
    const c2 = this.growth * this.C[7] * a22 * a22;
    const c4 = this.growth * this.C[21] * a12 * a12;
    // Newton's method from below on 1 / |(t2 / (Hs + c2), t4 / (Hs + c4))| = 1, which is concave.
    let Hs = Math.max(0, t2 - c2, t4 - c4);
    for (let iteration = 0; iteration < 50; iteration++) {
      const w2 = t2 > 0 ? (t2 / (Hs + c2)) ** 2 : 0;
      const w4 = t4 > 0 ? (t4 / (Hs + c4)) ** 2 : 0;
      const length = Math.sqrt(w2 + w4);
      if (length - 1 < 1e-15) break;
      Hs += ((length - 1) * (w2 + w4)) / ((w2 && w2 / (Hs + c2)) + (w4 && w4 / (Hs + c4)));
    }
    this.Hs = Hs;
    this.Lambda[1] = t2 > 0 ? (a22 * a22 * t[1]) / (Hs + c2) : 0;
    this.Lambda[3] = t4 > 0 ? (a12 * a12 * t[3]) / (Hs + c4) : 0;
  }

  /** Turns C into dσ/dε at fixed γ, puts −dσ/dγ into u, and completes `slope`. */
  private differentiate(stress: Float64Array): void {
    const { C, u, v, opening, Lambda, gradient, Hs } = this;
    const { a22, a12 } = this.spec;
    // Λ turns with the stress, which adds compliance along v. If Hs = 0, v carries no stress at all.
    for (let i = 0; i < 6; i++) v[i] = 0;
    v[1] = Hs > 0 ? a22 * a12 * stress[3] : a22;
    v[3] = Hs > 0 ? -a22 * a12 * stress[1] : a12;
    apply(C, v, u);
    const resistance = (Hs * Hs * Hs) / this.growth + v[1] * u[1] + v[3] * u[3];
    for (let i = 0; i < 6; i++) v[i] = resistance > 0 ? u[i] / resistance : 0;
    addDyad(C, u, v, -1);

    apply(this.M, stress, opening);
    for (let i = 0; i < 6; i++) opening[i] = Lambda[i] + opening[i] / (1 - this.gamma) ** 2;
    apply(C, opening, u);
    this.slope -= gradient[1] * u[1] + gradient[3] * u[3];
  }
}

export const microcrack: MaterialType<typeof schema> = {
  type: 'microcrack',
  summary: 'A ply or yarn that cracks along its fibres, with permanent strain',
  schema,
  create: (spec) => new LawMaterial(new MicrocrackLaw(spec)),
};
