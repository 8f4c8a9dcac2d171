/** What the isotropic and the orthotropic law of plasticity, creep and damage share. */

import * as z from 'zod';
import { keys, nonNegative, positive } from '../../base/schema';
import { rounded } from '../../base/wording';
import { dot } from '../../math/dense';
import { power } from '../../math/root';
import { equivalentStrain, strainDeviator, strainNames } from '../../math/voigt';
import type { LawPoint } from '../law';
import type { StateField, Step } from '../material';
import type { Hardening } from './hardening';

export const creepKeys = {
  A: positive('Coefficient in the creep rate A q^exponent exp(−activation / T)').default(1),
  exponent: z.number().min(1).describe('Stress exponent'),
  activation: nonNegative('Activation energy over the gas constant').default(0),
};

export const strainDamageKeys = {
  d1: nonNegative('Coefficient in D = d1 (the largest equivalent strain so far)^d2'),
  d2: positive('Its exponent'),
};

export const creepSchema = keys(creepKeys);
export const strainDamageSchema = keys(strainDamageKeys);

export const creepDamageState: readonly StateField[] = [
  { name: 'inelasticStrain', size: 6, components: strainNames },
  { name: 'accumulatedPlasticStrain', size: 1 },
  { name: 'accumulatedCreepStrain', size: 1 },
  { name: 'damage', size: 1, softens: true },
];

/** The creep strain of a step under a unit stress. */
export function creepInStep(creep: z.output<typeof creepSchema> | undefined, step: Step): number {
  return creep ? step.dt * creep.A * Math.exp(-creep.activation / step.temperature) : 0;
}

/** Damage that follows the largest equivalent total strain. */
export class StrainDamage {
  D: number = NaN;
  /** dD/dε; zero unless damage grows. */
  readonly gradient: Float64Array = new Float64Array(6);
  private readonly cap: number;
  private warned: boolean = false;

  /** `limit` is the damage at which the stiffness stops being positive definite. */
  constructor(
    private readonly spec: z.output<typeof strainDamageSchema> | undefined,
    limit: number,
    private readonly warn: (message: string) => void,
  ) {
    this.cap = 0.99 * limit;
  }

  update({ strain, state }: LawPoint): void {
    const { spec, gradient, cap } = this;
    const damage = state[3];
    this.warnIfCapped(damage);
    const size = equivalentStrain(strain);
    const reached = spec && size > 0 ? spec.d1 * power(size, spec.d2) : 0;
    const grows = spec && reached > damage[0] && reached < cap;
    const factor = grows ? ((2 / 3) * spec.d2 * reached) / (size * size) : 0;
    strainDeviator(strain, gradient);
    for (let i = 0; i < 6; i++) gradient[i] *= factor;
    this.D = damage[0] = Math.max(damage[0], Math.min(reached, cap));
  }

  /** For converged states only, since an iterate may overshoot. */
  warnIfCapped(damage: Float64Array): void {
    if (damage[0] < this.cap || this.warned) return;
    this.warned = true;
    this.warn(
      `Damage has reached ${rounded(this.cap)}, where next to no stiffness is left, and was held there. The law has left the range that it describes.`,
    );
  }
}

/** The energies of the spring and of hardening, and what plastic flow and creep dissipated. */
export function addFlowEnergy(point: LawPoint, hardening: Hardening): void {
  const { strain, stress, state, before } = point;
  const p = state[1][0];
  const work = dot(stress, state[0]);
  point.stored += (dot(stress, strain) - work) / 2 + hardening.energy(p);
  for (let i = 0; i < 6; i++) point.dissipated += stress[i] * (state[0][i] - before[0][i]);
  point.dissipated -= hardening.evaluate(p) * (p - before[1][0]);
}
