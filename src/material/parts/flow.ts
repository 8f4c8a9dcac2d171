/** The stress that keeps a material flowing: yield stress, hardening and viscous overstress. */

import * as z from 'zod';
import { InputError } from '../../base/errors';
import { keys, nonNegative, positive } from '../../base/schema';
import { Hardening, hardeningSchema } from './hardening';

const rateKeys = {
  exponent: z.number().min(0.001).describe('Stress exponent'),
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

/** The equivalent stress that makes p grow by dp in a time dt. */
export class FlowStress {
  readonly spec: FlowSpec;
  readonly yield: number;
  readonly hardening: Hardening;
  /** Absent if flow is rate-independent. */
  readonly rule: FlowRule | undefined;
  /** Inputs of `update`, with p at the start of the step; see `RootSearch` for why they are fields. */
  p: number = NaN;
  dt: number = NaN;
  dp: number = NaN;
  /** Its results: the stress, the derivative by dp, and the part that hardening gives. */
  value: number = NaN;
  slope: number = NaN;
  R: number = NaN;
  /** The input of `invert`. */
  excess: number = NaN;

  constructor({ yield: yieldStress, hardening, flow }: FlowSpec) {
    this.spec = { yield: yieldStress, hardening, flow };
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

  update(): void {
    const { rule, hardening, dp } = this;
    hardening.p = this.p + dp;
    hardening.update();
    this.R = hardening.R;
    this.value = this.yield + this.R;
    this.slope = hardening.slope;
    if (!rule || dp === 0) return;
    const share = Math.exp(Math.log(dp / (this.dt * rule.rate)) / rule.exponent);
    const overstress = share * (rule.perzyna ? this.value : rule.stress);
    this.value += overstress;
    this.slope += overstress / (rule.exponent * dp) + (rule.perzyna ? share * hardening.slope : 0);
  }

  /** After an update at dp = 0: sets the dp of a step whose overstress stays at `excess`. */
  invert(): void {
    const { rule, dt } = this;
    if (!rule) this.dp = Infinity;
    else {
      const drag = rule.perzyna ? this.value : rule.stress;
      this.dp =
        dt > 0 ? dt * rule.rate * Math.exp(rule.exponent * Math.log(this.excess / drag)) : 0;
    }
  }
}
