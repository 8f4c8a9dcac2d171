/**
 * A generalized Maxwell chain, integrated exactly for a strain that is linear within the step.
 *
 *     C(t) = C∞ + Σ Ck exp(−t / τk),    σ = C∞ : ε + Σ Ck : ek,    dek/dt = dε/dt − ek / τk
 */

import * as z from 'zod';
import { InputError } from '../../base/errors';
import { keys, nonNegative, positive } from '../../base/schema';
import { addScaled, isSemidefinite, quadraticForm } from '../../math/dense';
import { isotropicStiffness, strainNames } from '../../math/voigt';
import type { LawPoint } from '../law';
import type { StateField, Step } from '../material';
import { elasticKeys, symmetricMatrix } from './elasticity';
import { type Shift, shiftFactor, shiftSchema } from './shift';

const isotropicTerm = {
  tau: positive('Relaxation time'),
  G: nonNegative('The shear modulus that relaxes').optional(),
  K: nonNegative('The bulk modulus that relaxes').optional(),
  ratio: z.number().gt(0).max(1).optional().describe('The share of all moduli that relaxes'),
};
const anyTerm = keys({
  ...isotropicTerm,
  stiffness: elasticKeys.stiffness.describe('The 6×6 stiffness that relaxes'),
});
const shift = shiftSchema.optional().describe('How temperature stretches the relaxation times');
const meaning = 'Terms by which the instantaneous moduli relax';

export const pronyKeys = { prony: z.array(anyTerm).min(1).describe(meaning), shift };
export const isotropicPronyKeys = {
  prony: z.array(keys(isotropicTerm)).min(1).describe(meaning),
  shift,
};

export interface PronyTerm {
  readonly tau: number;
  /** If isotropic, its shear modulus is entry 21, and its bulk modulus the mean of entries 0 to 2. */
  readonly stiffness: Float64Array;
}

function termOf(spec: z.output<typeof anyTerm>, instant: Float64Array, k: number): PronyTerm {
  const { tau, G, K, ratio, stiffness } = spec;
  const path = ['prony', k];
  if ([G ?? K, ratio, stiffness].filter((form) => form !== undefined).length !== 1)
    throw new InputError('a term needs exactly one kind of modulus', {
      path,
      remedy: 'Give G, K or both; or ratio; or stiffness',
    });
  if (ratio !== undefined) return { tau, stiffness: instant.map((value) => ratio * value) };
  if (!stiffness) return { tau, stiffness: isotropicStiffness(K ?? 0, G ?? 0) };
  const matrix = symmetricMatrix(stiffness, [...path, 'stiffness']);
  if (isSemidefinite(matrix, 6, 1e3 * Math.max(...matrix))) return { tau, stiffness: matrix };
  throw new InputError('it would create energy, because it is not positive semidefinite', {
    path: [...path, 'stiffness'],
    remedy: 'Fit the components together, not one by one',
  });
}

export class PronyChain {
  readonly terms: readonly PronyTerm[];
  readonly longTerm: Float64Array;
  readonly shift: Shift | undefined;
  /** The chain's strain, and the strain of each term's spring. A bulk term keeps only its trace. */
  readonly state: readonly StateField[];
  /** d stress / d strain of the step that was prepared. */
  readonly stiffness: Float64Array;
  /** For each term: dt / τ, what remains of its strain, and its share of the increment. */
  private readonly x: Float64Array;
  private readonly decay: Float64Array;
  private readonly gain: Float64Array;
  private readonly e: Float64Array = new Float64Array(6);
  private dt: number = NaN;
  private temperature: number = NaN;

  /** `first` is the place of the chain's fields in the state of the law. */
  constructor(
    private readonly instant: Float64Array,
    spec: z.output<z.ZodObject<typeof pronyKeys>>,
    private readonly first: number,
  ) {
    this.terms = spec.prony.map((term, k) => termOf(term, instant, k));
    this.shift = spec.shift;
    this.longTerm = instant.slice();
    for (const term of this.terms) addScaled(this.longTerm, term.stiffness, -1, this.longTerm);
    if (!isSemidefinite(this.longTerm, 6, Math.max(...instant)))
      throw new InputError('the terms relax more stiffness than there is', {
        path: ['prony'],
        remedy: 'Give the instantaneous elastic constants, not the long-term ones',
      });
    this.state = [
      { name: 'viscoelasticStrain', size: 6, components: strainNames },
      ...spec.prony.map(({ G, K }, k) =>
        K !== undefined && !G
          ? { name: `springStrain${k + 1}Volume`, size: 1 }
          : { name: `springStrain${k + 1}`, size: 6, components: strainNames },
      ),
    ];
    this.stiffness = instant.slice();
    [this.x, this.decay, this.gain] = [0, 1, 2].map(() => new Float64Array(this.terms.length));
  }

  /** Finds what all points of a step share. */
  prepare(step: Step): void {
    if (step.dt === this.dt && step.temperature === this.temperature) return;
    const time = step.dt && step.dt / shiftFactor(this.shift, step.temperature);
    ({ dt: this.dt, temperature: this.temperature } = step);
    this.stiffness.set(this.instant);
    this.terms.forEach(({ tau, stiffness }, k) => {
      // An infinite ratio would make the dissipation ∞ × 0.
      const x = (this.x[k] = Math.min(time / tau, 1e100));
      this.decay[k] = Math.exp(-x);
      this.gain[k] = x > 0 ? -Math.expm1(-x) / x : 1;
      addScaled(this.stiffness, stiffness, this.gain[k] - 1, this.stiffness);
    });
  }

  /** Takes the chain through the step to `strain`. */
  advance(strain: Float64Array, { state, stress }: LawPoint): void {
    for (let k = 0; k < this.terms.length; k++) {
      const spring = state[this.first + 1 + k];
      for (let i = 0; i < spring.length; i++) spring[i] *= this.decay[k];
    }
    this.moveTo(strain, state);
    for (let i = 0; i < 6; i++) stress[i] = 0;
    addProduct(this.longTerm, strain, stress);
    for (let k = 0; k < this.terms.length; k++)
      addProduct(this.terms[k].stiffness, this.springStrain(state, k), stress);
  }

  /** Changes the strain at which the step ends. The stress changes by `stiffness` times as much. */
  moveTo(strain: Float64Array, state: LawPoint['state']): void {
    const reached = state[this.first];
    for (let k = 0; k < this.terms.length; k++) {
      const spring = state[this.first + 1 + k];
      if (spring.length === 1)
        for (let i = 0; i < 3; i++) spring[0] += this.gain[k] * (strain[i] - reached[i]);
      else for (let i = 0; i < 6; i++) spring[i] += this.gain[k] * (strain[i] - reached[i]);
    }
    for (let i = 0; i < 6; i++) reached[i] = strain[i];
  }

  /** A term dissipates e : C : e / τ. Its mean over the step splits into mean and variance of e. */
  addEnergy(point: LawPoint): void {
    const { state, before } = point;
    point.stored += quadraticForm(this.longTerm, state[this.first]) / 2;
    for (let k = 0; k < this.terms.length; k++) {
      const { stiffness } = this.terms[k];
      const x = this.x[k];
      const start = quadraticForm(stiffness, this.springStrain(before, k));
      const end = quadraticForm(stiffness, this.springStrain(state, k));
      const change = quadraticForm(stiffness, this.springStrain(state, k, before));
      const reached = x < 1e-3 ? 0.5 + x / 12 : -1 / Math.expm1(-x) - 1 / x;
      const mean = (1 - reached) * (start - reached * change) + reached * end;
      point.stored += end / 2;
      point.dissipated += x * Math.max(mean, 0) + (reached - 0.5) * change;
    }
  }

  /** With six components, and less that of the state `minus`. */
  private springStrain(
    state: LawPoint['state'],
    k: number,
    minus?: LawPoint['state'],
  ): Float64Array {
    const field = this.first + 1 + k;
    const spring = state[field];
    if (spring.length === 6 && !minus) return spring;
    // A bulk modulus does not tell along which axis a volume change lies.
    for (let i = 0; i < 6; i++)
      this.e[i] = i < spring.length ? spring[i] - (minus ? minus[field][i] : 0) : 0;
    return this.e;
  }
}

function addProduct(C: Float64Array, strain: Float64Array, stress: Float64Array): void {
  for (let i = 0; i < 6; i++) {
    let value = stress[i];
    for (let j = 0; j < 6; j++) value += C[6 * i + j] * strain[j];
    stress[i] = value;
  }
}
