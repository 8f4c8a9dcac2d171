/** Isotropic hardening: the rise R of the yield stress with the accumulated plastic strain p. */

import * as z from 'zod';
import { keys, nonNegative, positive } from '../../base/schema';

const table = keys({
  type: z.literal('table'),
  p: z.array(z.number().nonnegative()).min(1).describe('Plastic strains, ascending'),
  R: z.array(z.number().nonnegative()).min(1).describe('The rise of the yield stress at each'),
}).superRefine(({ p, R }, context) => {
  if (p.length !== R.length) context.addIssue(`p has ${p.length} entries, but R has ${R.length}`);
  else if (p[0] === 0 && R[0] !== 0)
    context.addIssue('R must be 0 at p = 0; give the rise above `yield`, not the stress itself');
  else if (p.some((x, i) => x <= p[i - 1])) context.addIssue('p must ascend');
  else if (R.some((x, i) => x < R[i - 1]))
    context.addIssue('R must not fall; give true stresses, and model softening as damage');
});

export const hardeningSchema = z.discriminatedUnion('type', [
  keys({ type: z.literal('linear'), H: nonNegative('Modulus in R = H p') }),
  keys({
    type: z.literal('power'),
    K: nonNegative('Coefficient in R = K pⁿ'),
    n: positive('Exponent in R = K pⁿ'),
  }),
  keys({
    type: z.literal('voce'),
    Q: nonNegative('Saturation in R = Q (1 − exp(−b p)) + H p'),
    b: positive('Rate of saturation'),
    H: nonNegative('Modulus of the linear term').default(0),
  }),
  table,
]);

export type HardeningSpec = z.output<typeof hardeningSchema>;

/** One class serves every kind, so that calls to it stay monomorphic. */
export class Hardening {
  /** `update` takes p to R; see `RootSearch` for why they are fields. */
  p: number = NaN;
  R: number = NaN;
  /** dR/dp. A power law gives 0 at p = 0, where no return mapping asks. */
  slope: number = NaN;
  readonly type: HardeningSpec['type'];
  /** K or Q, and n or b. */
  private readonly size: number = NaN;
  private readonly shape: number = NaN;
  private readonly H: number = NaN;
  private readonly strains: Float64Array;
  private readonly rises: Float64Array;

  constructor(spec: HardeningSpec = { type: 'linear', H: 0 }) {
    this.type = spec.type;
    this.H = 'H' in spec ? spec.H : 0;
    if (spec.type === 'power') [this.size, this.shape] = [spec.K, spec.n];
    if (spec.type === 'voce') [this.size, this.shape] = [spec.Q, spec.b];
    const { p, R } = spec.type === 'table' ? spec : { p: [], R: [] };
    const origin = p[0] === 0 ? [] : [0];
    this.strains = Float64Array.from([...origin, ...p]);
    this.rises = Float64Array.from([...origin, ...R]);
  }

  evaluate(p: number): number {
    this.p = p;
    this.update();
    return this.R;
  }

  /** The stored energy, ∫ R dp. */
  energy(p: number): number {
    const { type, size, shape, strains, rises } = this;
    const R = this.evaluate(p);
    if (type === 'linear') return (R * p) / 2;
    if (type === 'power') return (R * p) / (shape + 1);
    if (type === 'voce') return size * (p + Math.expm1(-shape * p) / shape) + (this.H * p * p) / 2;
    const last = this.rowBelow();
    let area = ((rises[last] + R) * (p - strains[last])) / 2;
    for (let i = 0; i < last; i++)
      area += ((rises[i] + rises[i + 1]) * (strains[i + 1] - strains[i])) / 2;
    return area;
  }

  update(): void {
    const { type, p, size, shape, H } = this;
    if (type === 'linear') {
      this.R = H * p;
      this.slope = H;
    } else if (type === 'power') {
      this.R = p > 0 ? size * Math.exp(shape * Math.log(p)) : 0;
      this.slope = p > 0 ? (shape * this.R) / p : 0;
    } else if (type === 'voce') {
      const saturation = -Math.expm1(-shape * p);
      this.R = size * saturation + H * p;
      this.slope = size * shape * (1 - saturation) + H;
    } else this.interpolate();
  }

  /** R stays at the last value of its table. */
  private interpolate(): void {
    const { strains, rises } = this;
    const i = this.rowBelow();
    const isLast = i === strains.length - 1;
    this.slope = isLast ? 0 : (rises[i + 1] - rises[i]) / (strains[i + 1] - strains[i]);
    this.R = rises[i] + this.slope * (this.p - strains[i]);
  }

  private rowBelow(): number {
    let low = 0;
    for (let high = this.strains.length; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (this.strains[middle] <= this.p) low = middle;
      else high = middle;
    }
    return low;
  }
}
