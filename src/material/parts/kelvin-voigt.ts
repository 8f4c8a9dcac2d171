/**
 * A spring and Kelvin-Voigt branches in series, by backward Euler. U is the isotropic stiffness
 * with E = 1; all parts share its Poisson's ratio, so the volume creeps too.
 *
 *     s = E U : εe = Ei U : εi + ηi U : dεi/dt,    εi = ai εi⁰ + bi U⁻¹ : s
 */

import * as z from 'zod';
import { keys, positive } from '../../base/schema';
import { quadraticForm } from '../../math/dense';
import { isotropicStiffness, strainNames } from '../../math/voigt';
import type { LawPoint } from '../law';
import type { StateField } from '../material';
import { isotropicModuli } from './elasticity';

const branch = keys({ E: positive("Young's modulus"), eta: positive('Viscosity') });

export const branchesSchema = z
  .array(branch)
  .default([])
  .describe('Kelvin-Voigt branches in series with the spring');

export class KelvinVoigtChain {
  readonly state: readonly StateField[];
  /** The moduli of the step that was prepared. */
  bulk: number = NaN;
  shear: number = NaN;
  readonly stiffness: Float64Array = new Float64Array(36);
  /** The energy of all springs is restEnergy + s : coupling + compliance s : U⁻¹ : s / 2. */
  restEnergy: number = NaN;
  readonly coupling: Float64Array = new Float64Array(6);
  compliance: number = NaN;
  /** U⁻¹ : s, after `complete`. */
  readonly unitStrain: Float64Array = new Float64Array(6);
  readonly unitBulk: number;
  readonly unitShear: number;
  private readonly U: Float64Array;
  private readonly moduli: Float64Array;
  private readonly a: Float64Array;
  private readonly b: Float64Array;
  private readonly e: Float64Array = new Float64Array(6);
  private dt: number = NaN;

  /** `first` is the place of the chain's fields in the state of the law. */
  constructor(
    private readonly spec: { E: number; nu: number; branches: z.output<typeof branchesSchema> },
    private readonly first: number,
  ) {
    ({ bulk: this.unitBulk, shear: this.unitShear } = isotropicModuli({ E: 1, nu: spec.nu }));
    this.U = isotropicStiffness(this.unitBulk, this.unitShear);
    this.moduli = Float64Array.from(spec.branches, ({ E }) => E);
    [this.a, this.b] = [this.moduli.slice(), this.moduli.slice()];
    this.state = spec.branches.map((_, k) => ({
      name: `viscousStrain${k + 1}`,
      size: 6,
      components: strainNames,
    }));
    this.prepare(0);
  }

  prepare(dt: number): void {
    if (dt === this.dt) return;
    const { spec, a, b } = this;
    this.dt = dt;
    this.compliance = 1 / spec.E;
    let creep = 0;
    spec.branches.forEach(({ E, eta }, k) => {
      b[k] = dt / (eta + E * dt);
      a[k] = eta / (eta + E * dt);
      creep += b[k];
      this.compliance += E * b[k] * b[k];
    });
    const E = spec.E / (1 + spec.E * creep);
    [this.bulk, this.shear] = [E * this.unitBulk, E * this.unitShear];
    isotropicStiffness(this.bulk, this.shear, this.stiffness);
  }

  /** The stress s, if the plastic strain stays as it is. */
  predict({ strain, stress, state }: LawPoint, plasticStrain: Float64Array): void {
    const { e, a, shear } = this;
    for (let i = 0; i < 6; i++) e[i] = strain[i] - plasticStrain[i];
    for (let k = 0; k < a.length; k++) {
      const viscous = state[this.first + k];
      const kept = a[k];
      for (let i = 0; i < 6; i++) e[i] -= kept * viscous[i];
    }
    const lame = (this.bulk - (2 * shear) / 3) * (e[0] + e[1] + e[2]);
    for (let i = 0; i < 3; i++) {
      stress[i] = lame + 2 * shear * e[i];
      stress[i + 3] = shear * e[i + 3];
    }
  }

  /** Before `complete`: finds `restEnergy` and `coupling`. */
  expandEnergy(state: LawPoint['state']): void {
    const { coupling, moduli, a, b, unitShear } = this;
    const lame = this.unitBulk - (2 * unitShear) / 3;
    this.restEnergy = 0;
    for (let i = 0; i < 6; i++) coupling[i] = 0;
    for (let k = 0; k < a.length; k++) {
      const v = state[this.first + k];
      const weight = moduli[k] * a[k] * b[k];
      for (let i = 0; i < 6; i++) coupling[i] += weight * v[i];
      const trace = v[0] + v[1] + v[2];
      const normal = v[0] * v[0] + v[1] * v[1] + v[2] * v[2];
      const sheared = v[3] * v[3] + v[4] * v[4] + v[5] * v[5];
      const twice = lame * trace * trace + unitShear * (2 * normal + sheared);
      this.restEnergy += (moduli[k] * a[k] * a[k] * twice) / 2;
    }
  }

  /** Takes the branches to the end of the step, at which the stress is s. */
  complete({ stress: s, state }: LawPoint): void {
    const { unitStrain, a, b } = this;
    const { nu } = this.spec;
    const lateral = nu * (s[0] + s[1] + s[2]);
    for (let i = 0; i < 3; i++) {
      unitStrain[i] = (1 + nu) * s[i] - lateral;
      unitStrain[i + 3] = 2 * (1 + nu) * s[i + 3];
    }
    for (let k = 0; k < a.length; k++) {
      const viscous = state[this.first + k];
      const kept = a[k];
      const gain = b[k];
      for (let i = 0; i < 6; i++) viscous[i] = kept * viscous[i] + gain * unitStrain[i];
    }
  }

  /** The energy of all springs at the end of a step. */
  storedEnergy({ strain, state }: LawPoint, plasticStrain: Float64Array): number {
    const { e, U, moduli } = this;
    let twice = 0;
    for (let i = 0; i < 6; i++) e[i] = strain[i] - plasticStrain[i];
    for (let k = 0; k < moduli.length; k++) {
      const viscous = state[this.first + k];
      for (let i = 0; i < 6; i++) e[i] -= viscous[i];
      twice += moduli[k] * quadraticForm(U, viscous);
    }
    return (twice + this.spec.E * quadraticForm(U, e)) / 2;
  }

  /** What the dashpots dissipated in the step; `slope` receives its derivative by s. */
  dissipation({ state, before }: LawPoint, slope?: Float64Array): number {
    const { e, first, dt } = this;
    let total = 0;
    slope?.fill(0);
    for (let k = 0; dt > 0 && k < this.a.length; k++) {
      const resistance = this.spec.branches[k].eta / dt;
      for (let i = 0; i < 6; i++) e[i] = state[first + k][i] - before[first + k][i];
      total += resistance * quadraticForm(this.U, e);
      for (let i = 0; slope && i < 6; i++) slope[i] += 2 * resistance * this.b[k] * e[i];
    }
    return total;
  }
}
