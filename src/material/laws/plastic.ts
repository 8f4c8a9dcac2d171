/**
 * Von Mises plasticity with isotropic hardening, integrated by backward Euler (radial return).
 *
 *     σ = C : (ε − εp),    f = σeq − yield − R(p) ≤ 0,    dεp = (3/2) (dev σ / σeq) dp
 */

import * as z from 'zod';
import { keys, positive } from '../../base/schema';
import { addScaled } from '../../math/dense';
import { findPositiveRoot, type ScalarFunction } from '../../math/root';
import {
  addDyad,
  addToStrain,
  deviator,
  isotropicStiffness,
  isotropicStress,
  strainNames,
  vonMises,
} from '../../math/voigt';
import type { MaterialType } from '../definition';
import { type Law, LawMaterial, type LawPoint } from '../law';
import type { Properties, StateField, Step } from '../material';
import { isotropicKeys, type IsotropicModuli, isotropicModuli } from '../parts/elasticity';
import { createHardening, hardeningSchema } from '../parts/hardening';
import { propertiesOf, thermalKeys } from '../parts/thermal';

const schema = keys({
  type: z.literal('plastic'),
  ...isotropicKeys,
  yield: positive('Initial yield stress'),
  hardening: hardeningSchema.optional().describe('Isotropic hardening; none by default'),
  ...thermalKeys,
});

/** The yield function after a plastic increment dp, from a trial stress q at accumulated strain p. */
class YieldFunction implements ScalarFunction {
  q: number = 0;
  p: number = 0;
  slope: number = 0;

  constructor(
    private readonly shear: number,
    private readonly yieldStress: number,
    private readonly hardening: ScalarFunction,
  ) {}

  evaluate(dp: number): number {
    const R = this.hardening.evaluate(this.p + dp);
    this.slope = -3 * this.shear - this.hardening.slope;
    return this.q - 3 * this.shear * dp - this.yieldStress - R;
  }
}

class PlasticLaw implements Law {
  readonly state: readonly StateField[] = [
    { name: 'plasticStrain', size: 6, components: strainNames },
    { name: 'accumulatedPlasticStrain', size: 1 },
  ];
  readonly linear: boolean = false;
  readonly symmetric: boolean = true;
  readonly isochoricFlow: boolean = true;
  readonly properties: Properties;
  private readonly moduli: IsotropicModuli;
  private readonly f: YieldFunction;
  private readonly elasticStrain: Float64Array = new Float64Array(6);
  private readonly s: Float64Array = new Float64Array(6);

  constructor(spec: z.output<typeof schema>) {
    this.moduli = isotropicModuli(spec);
    this.properties = propertiesOf(isotropicStiffness(this.moduli.bulk, this.moduli.shear), spec);
    this.f = new YieldFunction(this.moduli.shear, spec.yield, createHardening(spec.hardening));
  }

  integrate(_step: Step, { strain, stress, tangent, state }: LawPoint): boolean {
    const { f, s, elasticStrain } = this;
    const { bulk, shear } = this.moduli;
    const plasticStrain = state[0];
    const p = state[1];

    addScaled(strain, plasticStrain, -1, elasticStrain);
    isotropicStress(bulk, shear, elasticStrain, stress);
    const q = (f.q = vonMises(stress));
    f.p = p[0];
    const excess = f.evaluate(0);
    // A point that rests on the yield surface counts as elastic, whatever the rounding.
    if (excess <= 1e-11 * q) {
      tangent.set(this.properties.stiffness);
      return true;
    }

    const dp = findPositiveRoot(f, excess / (3 * shear), 1e-14 * q);
    const relief = (3 * shear * dp) / q;
    deviator(stress, s);
    addScaled(stress, s, -relief, stress);
    addToStrain(plasticStrain, s, (1.5 * dp) / q);
    p[0] += dp;

    isotropicStiffness(bulk, shear * (1 - relief), tangent);
    addDyad(tangent, s, s, ((9 * shear * shear) / (q * q)) * (1 / f.slope + dp / q));
    return Number.isFinite(relief);
  }
}

export const plastic: MaterialType<typeof schema> = {
  type: 'plastic',
  summary: 'Von Mises plasticity',
  schema,
  create: (spec) => new LawMaterial(new PlasticLaw(spec)),
};
