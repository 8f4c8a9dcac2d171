/** Isotropic hardening: the rise R of the yield stress with the accumulated plastic strain p. */

import * as z from 'zod';
import { keys, nonNegative, positive } from '../../base/schema';
import type { ScalarFunction } from '../../math/root';

export const hardeningSchema = z.discriminatedUnion('type', [
  keys({ type: z.literal('linear'), H: nonNegative('Modulus in R = H p') }),
  keys({
    type: z.literal('power'),
    K: nonNegative('Coefficient in R = K pⁿ'),
    n: positive('Exponent in R = K pⁿ'),
  }),
]);

class LinearHardening implements ScalarFunction {
  constructor(readonly slope: number) {}

  evaluate(p: number): number {
    return this.slope * p;
  }
}

class PowerHardening implements ScalarFunction {
  slope: number = 0;

  constructor(
    private readonly K: number,
    private readonly n: number,
  ) {}

  /** The slope at p = 0 is never used: a return mapping evaluates it at p > 0. */
  evaluate(p: number): number {
    if (p === 0) return 0;
    const R = this.K * Math.pow(p, this.n);
    this.slope = (this.n * R) / p;
    return R;
  }
}

export function createHardening(spec?: z.output<typeof hardeningSchema>): ScalarFunction {
  if (spec?.type === 'power') return new PowerHardening(spec.K, spec.n);
  return new LinearHardening(spec?.H ?? 0);
}
