import * as z from 'zod';
import { alongAxes, perAxis, positive } from '../../base/schema';
import { diagonal } from '../../math/dense';
import type { Properties } from '../material';

const thermal = z
  .object({
    expansion: perAxis(z.number(), 'Thermal expansion for each degree'),
    conductivity: perAxis(z.number().positive(), 'Thermal conductivity'),
    heatCapacity: positive('Heat capacity per volume'),
    density: positive('Mass per volume'),
  })
  .partial();

/** The keys that every law takes. */
export const thermalKeys = thermal.shape;

export function propertiesOf(stiffness: Float64Array, spec: z.output<typeof thermal>): Properties {
  const { expansion, conductivity, heatCapacity, density } = spec;
  return {
    stiffness,
    expansion:
      expansion === undefined ? undefined : Float64Array.of(...alongAxes(expansion), 0, 0, 0),
    conductivity: conductivity === undefined ? undefined : diagonal(alongAxes(conductivity)),
    heatCapacity,
    density,
  };
}
