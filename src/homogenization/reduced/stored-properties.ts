/** The linear properties that a reduced model takes over from its source, as plain data. */

import * as z from 'zod';
import type { Properties } from '../../material/material';
import { toRows } from '../../math/dense';

export const six = z.array(z.number()).length(6);

/** Part of a stored format: only add to it. */
export const propertyKeys = {
  stiffness: z.array(six).length(6),
  expansion: six.optional(),
  conductivity: z.array(z.array(z.number()).length(3)).length(3).optional(),
  heatCapacity: z.number().optional(),
  density: z.number().optional(),
};

type Stored = z.output<z.ZodObject<typeof propertyKeys>>;

export function storedOf({
  stiffness,
  expansion,
  conductivity,
  heatCapacity,
  density,
}: Properties): Stored {
  return {
    stiffness: toRows(stiffness, 6),
    expansion: expansion && [...expansion],
    conductivity: conductivity && toRows(conductivity, 3),
    heatCapacity,
    density,
  };
}

export function restored({
  stiffness,
  expansion,
  conductivity,
  heatCapacity,
  density,
}: Stored): Properties {
  return {
    stiffness: Float64Array.from(stiffness.flat()),
    expansion: expansion && Float64Array.from(expansion),
    conductivity: conductivity && Float64Array.from(conductivity.flat()),
    heatCapacity,
    density,
  };
}
