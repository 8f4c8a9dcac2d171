/** The load path of a virtual test. */

import * as z from 'zod';
import { keys } from '../../base/schema';
import { ramp, type Segment } from '../../fe/stepper';
import type { Loading } from '../../fe/system';
import { strainNames, stressNames } from '../../math/voigt';
import { timingKeys } from '../history';

type Component = (typeof strainNames)[number] | (typeof stressNames)[number];

const componentKeys = Object.fromEntries(
  [...strainNames, ...stressNames].map((name) => [name, z.number().optional()]),
) as Record<Component, z.ZodOptional<z.ZodNumber>>;

export const segmentSchema = keys({ ...timingKeys, ...componentKeys }).superRefine(
  (segment, context) => {
    strainNames.forEach((strain, i) => {
      if (segment[strain] !== undefined && segment[stressNames[i]] !== undefined)
        context.addIssue(`${strain} and ${stressNames[i]} cannot both be prescribed; remove one`);
    });
  },
);

/** Follows which components are under strain control, and their values, along a path. */
export class MixedControl {
  /** A component that was never named is free of stress. */
  private end: Loading = { fixed: new Uint8Array(6), target: new Float64Array(6) };

  /** `strain` and `stress` are those reached so far; a change of control starts from them. */
  next(spec: z.output<typeof segmentSchema>, strain: Float64Array, stress: Float64Array): Segment {
    const fixed = this.end.fixed.slice();
    const start = this.end.target.slice();
    const target = this.end.target.slice();
    strainNames.forEach((name, i) => {
      const value = spec[name] ?? spec[stressNames[i]];
      if (value === undefined) return;
      fixed[i] = +(spec[name] !== undefined);
      target[i] = value;
      if (fixed[i] !== this.end.fixed[i]) start[i] = fixed[i] ? strain[i] : stress[i];
    });
    this.end = { fixed, target };
    return ramp(spec, fixed, start, target);
  }
}
