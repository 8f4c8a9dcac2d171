import * as z from 'zod';
import { keys, positive } from '../../base/schema';
import { allocateCoupling } from '../coupling';
import type { Nonlocality } from '../material';

export const nonlocalSchema = keys({
  modulus: positive('γ, a stress, which ties the variable to its nonlocal twin'),
  gradient: positive('ξ, a force, which resists the gradient of that').optional(),
  length: positive('√(ξ / γ), in place of gradient').optional(),
  variable: z
    .enum(['hardening', 'damage'])
    .default('hardening')
    .describe('Only hardening regularizes'),
}).refine(
  ({ gradient, length }) => (gradient === undefined) !== (length === undefined),
  'give either gradient or length',
);

export function nonlocalityOf(spec: z.output<typeof nonlocalSchema>, offset: number): Nonlocality {
  const { modulus, length = 0, gradient = modulus * length ** 2 } = spec;
  return { modulus, gradient, offset, last: allocateCoupling(1) };
}
