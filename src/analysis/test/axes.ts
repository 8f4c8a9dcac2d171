/** What the unknowns of a virtual test are: strains in its axes, or along a direction of stress. */

import * as z from 'zod';
import { InputError } from '../../base/errors';
import { keys, real } from '../../base/schema';
import { frameKeys, frameOf } from '../../material/frames';
import { identity, multiply } from '../../math/dense';
import { strainRotation } from '../../math/rotation';
import { strainNames, stressNames } from '../../math/voigt';
import type { Component } from './path';

type StressKeys = Record<(typeof stressNames)[number], z.ZodDefault<z.ZodNumber>>;

export const axesKeys = {
  ...frameKeys,
  anglePly: real('θ, to test a [±θ]s laminate through its +θ ply').optional(),
  direction: keys(
    Object.fromEntries(stressNames.map((s) => [s, z.number().default(0)])) as StressKeys,
  )
    .optional()
    .describe('A stress S to which the stress stays proportional; the path gives along or factor'),
};

export class TestAxes {
  /** The material's axes in those of the test. */
  readonly frame: Float64Array | undefined;
  /** From the unknowns to the strain in the material's axes. */
  readonly basis: Float64Array | undefined;
  /** The unknowns that are held at 0 from the start. */
  readonly held: Uint8Array = new Uint8Array(6);
  private readonly direction: readonly number[];
  /** The unknown that is ε : S in place of a strain. Its force is the factor on S. */
  private readonly pivot: number;

  constructor(spec: z.output<z.ZodObject<typeof axesKeys>>) {
    const { anglePly, direction } = spec;
    const rival = (['angle', 'axes'] as const).find((key) => spec[key] !== undefined);
    if (anglePly !== undefined && (rival || direction?.s12))
      throw new InputError(`anglePly and ${rival ?? 'direction.s12'} cannot both be given`, {
        remedy: 'Remove one',
      });
    this.frame = frameOf(anglePly === undefined ? spec : { angle: anglePly });
    this.held[3] = +(anglePly !== undefined);

    const S = (this.direction = stressNames.map((name) => direction?.[name] ?? 0));
    const largest = Math.max(...S.map(Math.abs));
    if (direction && largest === 0)
      throw new InputError('it is zero', {
        path: ['direction'],
        remedy: 'Give one such as { s11: 1, s22: 0.5 }',
      });
    const k = (this.pivot = direction ? S.findIndex((x) => Math.abs(x) === largest) : -1);
    const Q = identity(6);
    if (direction) S.forEach((x, j) => (Q[6 * k + j] = (j === k ? 1 : -x) / S[k]));
    this.basis = this.frame ? multiply(strainRotation(this.frame), Q, 6) : direction && Q;
  }

  /** The unknown that a name of the path controls, and whether by its value or by its force. */
  controlOf(name: Component): { unknown: number; fixed: boolean } {
    const refuse = (problem: string, remedy: string): InputError =>
      new InputError(`${name} ${problem}`, { path: [name], remedy });
    if (name === 'along' || name === 'factor') {
      if (this.pivot < 0) throw refuse('needs a direction', 'Give one beside the path');
      return { unknown: this.pivot, fixed: name === 'along' };
    }
    const at = [...strainNames, ...stressNames].indexOf(name);
    if (this.direction[at % 6] !== 0)
      throw refuse('is set by the direction', 'Prescribe along or factor');
    if (this.held[at % 6])
      throw refuse('is set by anglePly', 'To shear the stack, test a material of type laminate');
    return { unknown: at % 6, fixed: at < 6 };
  }
}
