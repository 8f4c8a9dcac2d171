/** What the unknowns of a virtual test are: strains in its axes, or along a direction of stress. */

import * as z from 'zod';
import { InputError } from '../../base/errors';
import { keys, real } from '../../base/schema';
import { frameKeys, frameOf } from '../../material/frames';
import { finiteStrain, gradientNames, piolaNames } from '../../material/finite/kinematics';
import { initialStep } from '../../material/material';
import { identity, multiply } from '../../math/dense';
import { strainRotation } from '../../math/rotation';
import { strainNames, stressNames } from '../../math/voigt';
import { type Component, finiteNames } from './path';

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

type AxesSpec = z.output<z.ZodObject<typeof axesKeys>> & {
  readonly temperature?: number;
  readonly thermal?: string;
};

/** What a name of the path controls: an unknown, by its value or by its force. */
export interface Control {
  readonly unknown: number;
  readonly fixed: boolean;
  /** What the path would call a value of 0. */
  readonly origin: number;
}

const refusal = (name: Component, problem: string, remedy: string): InputError =>
  new InputError(`${name} ${problem}`, { path: [name], remedy });

export abstract class Axes {
  /** The material's axes in those of the test. */
  abstract readonly frame: Float64Array | undefined;
  /** From the unknowns to the strain in the material's axes. */
  abstract readonly basis: Float64Array | undefined;
  /** The unknowns that are held at 0 from the start. */
  abstract readonly held: Uint8Array;
  /** At the start. */
  readonly temperature: number;
  private readonly isAdiabatic: boolean;

  constructor({ temperature = initialStep.temperature, thermal }: AxesSpec) {
    [this.temperature, this.isAdiabatic] = [temperature, thermal === 'adiabatic'];
  }

  /** The temperature counts as one more unknown, after the strains. */
  controlOf(name: Component): Control {
    if (name !== 'temperature') return this.mechanical(name);
    if (this.isAdiabatic)
      throw refusal(name, 'follows from the heat in an adiabatic test', 'Remove it, or "thermal"');
    return { unknown: this.held.length, fixed: true, origin: this.temperature };
  }

  protected abstract mechanical(name: Component): Control;
}

/** The unknowns are F − 1. Its shears are held, unless the path frees them. */
export class FiniteAxes extends Axes {
  readonly frame: Float64Array | undefined;
  readonly basis: Float64Array | undefined;
  readonly held: Uint8Array = Uint8Array.from(gradientNames, (_, i) => +(i % 4 !== 0));
  private readonly freed = new Set<number>();

  constructor(spec: AxesSpec) {
    super(spec);
    const stray = (['anglePly', 'direction'] as const).find((key) => spec[key] !== undefined);
    if (stray)
      throw new InputError('this key is for small strain', { path: [stray], remedy: 'Remove it' });
    this.frame = frameOf(spec);
    if (this.frame) finiteStrain.rotation(this.frame, (this.basis = new Float64Array(81)));
  }

  protected mechanical(name: Component): Control {
    const at = finiteNames.indexOf(name);
    if (at < 0)
      throw refusal(
        name,
        'is for small strain, but this test is at finite strain, as its path or a hyperelastic law asks',
        'Name F11 to F33, which start from the identity, or P11 to P33',
      );
    const unknown = at % 9;
    const mirrored = 3 * (unknown % 3) + Math.floor(unknown / 3);
    if (at >= 9 && mirrored !== unknown && this.freed.add(unknown).has(mirrored))
      throw refusal(
        name,
        `and ${piolaNames[mirrored]} leave the material free to turn`,
        'Prescribe F in place of one of them',
      );
    return { unknown, fixed: at < 9, origin: +(at < 9 && at % 4 === 0) };
  }
}

export class TestAxes extends Axes {
  readonly frame: Float64Array | undefined;
  readonly basis: Float64Array | undefined;
  readonly held: Uint8Array = new Uint8Array(6);
  private readonly direction: readonly number[];
  /** The unknown that is ε : S in place of a strain. Its force is the factor on S. */
  private readonly pivot: number;

  constructor(spec: AxesSpec) {
    super(spec);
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

  protected mechanical(name: Component): Control {
    if (name === 'along' || name === 'factor') {
      if (this.pivot < 0) throw refusal(name, 'needs a direction', 'Give one beside the path');
      return { unknown: this.pivot, fixed: name === 'along', origin: 0 };
    }
    const at = ([...strainNames, ...stressNames] as Component[]).indexOf(name);
    if (at < 0)
      throw refusal(
        name,
        'is for finite strain',
        'In a test, give "finiteStrain: true" beside the path',
      );
    if (this.direction[at % 6] !== 0)
      throw refusal(name, 'is set by the direction', 'Prescribe along or factor');
    if (this.held[at % 6])
      throw refusal(
        name,
        'is set by anglePly',
        'To shear the stack, test a material of type laminate',
      );
    return { unknown: at % 6, fixed: at < 6, origin: 0 };
  }
}
