/** Time-temperature equivalence: log₁₀ aT = −C1 (T − reference) / (C2 + T − reference). */

import * as z from 'zod';
import { InputError } from '../../base/errors';
import { keys, positive } from '../../base/schema';

export const shiftSchema = keys({
  type: z.literal('wlf').default('wlf'),
  C1: positive('First constant of Williams, Landel and Ferry'),
  C2: positive('Second constant, a temperature difference'),
  reference: positive('The absolute temperature at which times are given'),
});

export type Shift = z.output<typeof shiftSchema>;

/** aT, by which times are multiplied. */
export function shiftFactor(shift: Shift | undefined, temperature: number): number {
  if (!shift) return 1;
  const { C1, C2, reference } = shift;
  const above = temperature - reference;
  if (!(above > -C2))
    throw new InputError(
      `the WLF shift holds only above ${reference - C2}, but the temperature is ${temperature}`,
      { remedy: 'Give both the temperature and the reference in kelvin' },
    );
  return 10 ** ((-C1 * above) / (C2 + above));
}
