/**
 * Isotropic plasticity, creep and damage side by side, for resins, by backward Euler. Yield and
 * creep see the damaged stress, and both flow along its deviator.
 *
 *     σ = (1 − D) C : (ε − εp − εc),    σeq ≤ yield + R(p),    dc/dt = A σeq^exponent exp(−activation / T)
 */

import * as z from 'zod';
import { keys, positive } from '../../base/schema';
import { addScaled, quadraticForm } from '../../math/dense';
import { power, RootSearch } from '../../math/root';
import {
  addToStrain,
  deviator,
  isotropicStiffness,
  isotropicStress,
  vonMises,
} from '../../math/voigt';
import type { BuildContext, MaterialType } from '../definition';
import { type Law, LawMaterial, type LawPoint } from '../law';
import type { Properties, StateField, Step } from '../material';
import {
  addFlowEnergy,
  creepDamageState,
  creepInStep,
  creepSchema,
  StrainDamage,
  strainDamageSchema,
} from '../parts/creep';
import { isotropicKeys, type IsotropicModuli, isotropicModuli } from '../parts/elasticity';
import { flowKeys } from '../parts/flow';
import { Hardening } from '../parts/hardening';
import { propertiesOf, thermalKeys } from '../parts/thermal';

const schema = keys({
  type: z.literal('creep-damage'),
  ...isotropicKeys,
  yield: positive('Initial yield stress'),
  hardening: flowKeys.hardening,
  creep: creepSchema.optional().describe('Power-law creep; none by default'),
  damage: strainDamageSchema.optional().describe('Damage by strain; none by default'),
  ...thermalKeys,
});

class CreepDamageLaw implements Law {
  readonly state: readonly StateField[] = creepDamageState;
  readonly linear: boolean = false;
  readonly isochoricFlow: boolean = true;
  readonly symmetric: boolean;
  readonly properties: Properties;
  private readonly moduli: IsotropicModuli;
  private readonly hardening: Hardening;
  private readonly damage: StrainDamage;
  private readonly root: RootSearch = new RootSearch();
  private readonly exponent: number;
  private readonly e: Float64Array = new Float64Array(6);
  private readonly s: Float64Array = new Float64Array(6);
  private creep: number = NaN;
  private shear: number = NaN;
  /** The von Mises stress of the trial and of the step, and the derivative of one by the other. */
  private trial: number = NaN;
  private q: number = NaN;
  private slope: number = NaN;
  private dp: number = NaN;
  private dc: number = NaN;

  constructor(
    private readonly spec: z.output<typeof schema>,
    { warn }: BuildContext,
  ) {
    this.moduli = isotropicModuli(spec);
    this.properties = propertiesOf(isotropicStiffness(this.moduli.bulk, this.moduli.shear), spec);
    this.hardening = new Hardening(spec.hardening);
    this.damage = new StrainDamage(spec.damage, 1, warn);
    this.exponent = spec.creep?.exponent ?? 1;
    this.symmetric = !spec.damage;
  }

  prepare(step: Step): void {
    this.creep = creepInStep(this.spec.creep, step);
  }

  integrate(_step: Step, point: LawPoint): boolean {
    const { damage, e, s } = this;
    const { strain, stress, tangent, state } = point;
    damage.update(point);
    const intact = 1 - damage.D;
    const bulk = intact * this.moduli.bulk;
    const shear = (this.shear = intact * this.moduli.shear);
    addScaled(strain, state[0], -1, e);
    isotropicStress(bulk, shear, e, stress);
    const trial = (this.trial = vonMises(stress));
    if (!this.relax(state[1])) return false;

    const kept = trial > 0 ? this.q / trial : 1;
    deviator(stress, s);
    addScaled(stress, s, kept - 1, stress);
    addToStrain(state[0], s, (1 - kept) / (2 * shear));
    state[1][0] += this.dp;
    state[2][0] += this.dc;

    isotropicStiffness(bulk, shear * kept, tangent);
    const radial = trial > 0 ? (3 * shear * (this.slope - kept)) / (trial * trial) : 0;
    for (let i = 0; i < 6; i++) {
      // Damage scales the pressure, but reaches q only through the return.
      const byDamage = (kept * (1 - this.slope) * s[i] - stress[i]) / intact;
      for (let j = 0; j < 6; j++)
        tangent[6 * i + j] += radial * s[i] * s[j] + byDamage * damage.gradient[j];
    }
    return true;
  }

  energy(_step: Step, point: LawPoint): void {
    const { strain, state, before } = point;
    this.damage.warnIfCapped(state[3]);
    addFlowEnergy(point, this.hardening);
    addScaled(strain, state[0], -1, this.e);
    const release = quadraticForm(this.properties.stiffness, this.e) / 2;
    point.dissipated += release * (state[3][0] - before[3][0]);
  }

  /** Solves trial − q = 3G (dp + dc). */
  private relax(p: Float64Array): boolean {
    const { hardening, root, trial, creep, exponent } = this;
    const modulus = 3 * this.shear;
    this.q = trial;
    this.slope = 1;
    this.dp = this.dc = 0;
    hardening.p = p[0];
    hardening.update();
    const limit = this.spec.yield + hardening.R;
    const excess = trial - limit - modulus * creep * power(limit, exponent);
    const yields = excess > 1e-11 * trial;
    if (!yields && !(creep > 0 && trial > 0)) return true;

    // The unknown is dp if the point yields, and otherwise q.
    root.upper = yields ? excess / modulus : trial;
    root.tolerance = 1e-14 * trial;
    root.start();
    do {
      this.dp = yields ? root.x : 0;
      hardening.p = p[0] + this.dp;
      if (yields) hardening.update();
      this.q = yields ? this.spec.yield + hardening.R : root.x;
      this.dc = creep * power(this.q, exponent);
      const qx = yields ? hardening.slope : 1;
      root.value = trial - this.q - modulus * (this.dp + this.dc);
      root.slope = -qx * (1 + (modulus * exponent * this.dc) / this.q) - (yields ? modulus : 0);
      this.slope = -qx / root.slope;
    } while (root.next());
    this.q -= this.slope * root.slope * root.correction;
    if (yields) this.dp = root.x;
    return root.found;
  }
}

export const creepDamage: MaterialType<typeof schema> = {
  type: 'creep-damage',
  summary: 'Von Mises plasticity, power-law creep and damage by strain',
  schema,
  create: (spec, context) => new LawMaterial(new CreepDamageLaw(spec, context)),
};
