/**
 * Stress as an interpolant of the strain E and of its history, Emax + Emin for each component.
 * Strains that it was not trained on act through the elastic stiffness.
 */

import * as z from 'zod';
import { keys } from '../../base/schema';
import type { Law, LawPoint } from '../../material/law';
import type { Properties, StateField, Step } from '../../material/material';
import { strainNames } from '../../math/voigt';
import { Interpolant, shapeSchema } from './interpolant';
import { propertyKeys, restored, six } from './stored-properties';

/** A stored format: only add to it. */
export const rbfModelSchema = keys({
  ...shapeSchema.shape,
  components: z.array(z.enum(strainNames)).min(1),
  range: z.number().positive().describe('The largest norm of the strain in the training'),
  ...propertyKeys,
  terms: z.array(keys({ input: z.array(z.number()), output: six })).min(1),
}).refine(
  ({ components, terms }) => terms.every(({ input }) => input.length === 2 * components.length),
  'each centre needs two numbers for each component; train it again',
);

export type RbfModel = z.output<typeof rbfModelSchema>;

/** Shares of the range: beyond it, and across the trained paths, that count as leaving them. */
const [margin, stray] = [1.05, 0.1];

export class RbfLaw implements Law {
  readonly linear: boolean = false;
  readonly symmetric: boolean = false;
  readonly isochoricFlow: boolean = false;
  readonly properties: Properties;
  readonly state: readonly StateField[] = [
    { name: 'largestStrain', size: 6, components: strainNames },
    { name: 'leastStrain', size: 6, components: strainNames },
  ];
  private readonly interpolant: Interpolant;
  private readonly trained: number[];
  private readonly input: Float64Array;
  private readonly gradient: Float64Array;
  /** φ(0) is small but not zero, and is taken off. */
  private readonly atRest: Float64Array = new Float64Array(6);
  private hasWarned: boolean = false;

  constructor(
    private readonly model: RbfModel,
    private readonly warn: (message: string) => void,
  ) {
    this.properties = restored(model);
    this.interpolant = new Interpolant(model, model.terms);
    this.trained = model.components.map((name) => strainNames.indexOf(name));
    this.input = new Float64Array(2 * this.trained.length);
    this.gradient = new Float64Array(6 * this.input.length);
    this.interpolant.evaluate(this.input, this.atRest);
  }

  integrate(_step: Step, { strain, stress, tangent, state, needsTangent }: LawPoint): boolean {
    const { trained, input, gradient } = this;
    const { stiffness } = this.properties;
    const [largest, least] = state;
    const n = trained.length;
    for (let j = 0; j < 6; j++) {
      largest[j] = Math.max(largest[j], strain[j]);
      least[j] = Math.min(least[j], strain[j]);
    }
    for (let k = 0; k < n; k++) {
      input[k] = strain[trained[k]];
      input[n + k] = largest[trained[k]] + least[trained[k]];
    }
    this.watch(strain, state);
    this.interpolant.evaluate(input, stress, needsTangent ? gradient : undefined);
    for (let j = 0; j < 6; j++) {
      const k = trained.indexOf(j);
      const pushes = strain[j] === largest[j] || strain[j] === least[j];
      stress[j] -= this.atRest[j];
      for (let i = 0; i < 6; i++)
        if (k < 0) stress[i] += (tangent[6 * i + j] = stiffness[6 * i + j]) * strain[j];
        else
          tangent[6 * i + j] = gradient[2 * n * i + k] + (pushes ? gradient[2 * n * i + n + k] : 0);
    }
    return true;
  }

  /** Warns of a strain and history that no trained path is near: out along a line, and partly back.
   * It sees Newton's trials too, so it errs on the side of warning. */
  private watch(strain: Float64Array, [largest, least]: readonly Float64Array[]): void {
    if (this.hasWarned) return;
    const { range } = this.model;
    let [peak, along, square, other] = [0, 0, 0, 0];
    for (let j = 0; j < 6; j++) {
      const extreme = largest[j] > -least[j] ? largest[j] : least[j];
      const isTrained = this.trained.includes(j);
      other += (isTrained ? Math.min(largest[j], -least[j]) : extreme) ** 2;
      if (!isTrained) continue;
      peak += extreme * extreme;
      along += extreme * strain[j];
      square += strain[j] * strain[j];
    }
    const across = other + square - (peak && (along * along) / peak);
    this.hasWarned = peak > (margin * range) ** 2 || across > (stray * range) ** 2;
    if (this.hasWarned)
      this.warn(
        peak > (margin * range) ** 2
          ? `A strain, perhaps only a trial of the solver, is beyond the norm of ${range} to which the surrogate was trained, where its stress means nothing. Train it to a larger strain.`
          : 'A strain turns, reverses or has a component that the surrogate was not trained on, so its stress may be far off. Check it with compare, or use ntfa.',
      );
  }
}
