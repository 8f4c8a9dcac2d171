/** The stress that keeps a material flowing: yield stress, hardening and viscous overstress. */

import * as z from 'zod';
import { InputError } from '../../base/errors';
import { keys, nonNegative, positive } from '../../base/schema';
import { power } from '../../math/root';
import { Hardening, hardeningSchema } from './hardening';

const rateKeys = {
  exponent: positive('Stress exponent'),
  rate: positive('Reference strain rate').default(1),
};

const flowSchema = z.discriminatedUnion('type', [
  keys({
    type: z.literal('norton'),
    stress: positive('Drag stress in dp/dt = rate (⟨f⟩ / stress)^exponent'),
    ...rateKeys,
  }),
  keys({ type: z.literal('perzyna'), ...rateKeys }),
]);

export const flowKeys = {
  yield: nonNegative('Initial yield stress'),
  hardening: hardeningSchema.optional().describe('Isotropic hardening; none by default'),
  flow: flowSchema.optional().describe('Viscous flow; rate-independent by default'),
};

export type FlowSpec = z.output<z.ZodObject<typeof flowKeys>>;

/** dp/dt = rate (⟨f⟩ / drag)^exponent, with f = σeq − yield − R. */
export interface FlowRule {
  readonly exponent: number;
  readonly rate: number;
  /** Norton's drag stress is `stress`; Perzyna's is yield + R. */
  readonly perzyna: boolean;
  readonly stress: number;
}

/** Set `p` and `dt` for a step; then `at(dp)` is the equivalent stress that makes p grow by dp. */
export class FlowStress {
  readonly yield: number;
  readonly hardening: Hardening;
  /** Absent if flow is rate-independent. */
  readonly rule: FlowRule | undefined;
  /** At the start of the step. */
  p: number = NaN;
  dt: number = NaN;
  /** Of the last evaluation: the derivative by dp, and the part that hardening gives. */
  slope: number = NaN;
  R: number = NaN;
  private dp: number = NaN;
  private value: number = NaN;
  private excess: number = NaN;

  constructor({ yield: yieldStress, hardening, flow }: FlowSpec) {
    if (yieldStress === 0 && flow?.type !== 'norton')
      throw new InputError('must be above 0, unless the flow is of type norton', {
        path: ['yield'],
      });
    this.yield = yieldStress;
    this.hardening = new Hardening(hardening);
    this.rule = flow && {
      exponent: flow.exponent,
      rate: flow.rate,
      perzyna: flow.type === 'perzyna',
      stress: flow.type === 'norton' ? flow.stress : NaN,
    };
  }

  at(dp: number): number {
    this.dp = dp;
    this.update();
    return this.value;
  }

  /** After `at(0)`: the dp of a step in which the overstress stayed at `excess`. It bounds dp. */
  flowUnder(excess: number): number {
    this.excess = excess;
    this.invert();
    return this.dp;
  }

  private update(): void {
    const { rule, hardening, dp } = this;
    this.R = hardening.evaluate(this.p + dp);
    this.value = this.yield + this.R;
    this.slope = hardening.slope;
    if (!rule || dp === 0) return;
    const share = power(dp / (this.dt * rule.rate), 1 / rule.exponent);
    const overstress = share * (rule.perzyna ? this.value : rule.stress);
    this.value += overstress;
    this.slope += overstress / (rule.exponent * dp) + (rule.perzyna ? share * hardening.slope : 0);
  }

  private invert(): void {
    const { rule, dt } = this;
    if (!rule) this.dp = Infinity;
    else {
      const drag = rule.perzyna ? this.value : rule.stress;
      this.dp = dt > 0 ? dt * rule.rate * power(this.excess / drag, rule.exponent) : 0;
    }
  }
}
