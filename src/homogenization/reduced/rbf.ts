/** The material `rbf`: a surrogate that interpolates numerical tests of another material. */

import * as z from 'zod';
import { blaming, InputError } from '../../base/errors';
import { keys, positive } from '../../base/schema';
import { rounded } from '../../base/wording';
import type { BuildContext, MaterialType } from '../../material/definition';
import type { Material } from '../../material/material';
import { strainNames } from '../../math/voigt';
import { Interpolant, type Sample, shapeSchema } from './interpolant';
import { RbfLaw, type RbfModel, rbfModelSchema } from './rbf-law';
import { directionsIn, errorOn, samplesAlong, tunedShape } from './rbf-training';
import { storedOf } from './stored-properties';
import { TrainedMaterial } from './trained';

const schema = keys({
  type: z.literal('rbf'),
  material: z.string().optional().describe('The material to interpolate'),
  components: z
    .array(z.enum(strainNames))
    .min(1)
    .refine((names) => new Set(names).size === names.length, 'a strain is named twice')
    .default([...strainNames])
    .describe('The strains that are trained; the others are held at 0'),
  strain: positive('The largest norm of the strain').default(0.01),
  rate: positive('The strain rate of the tests').default(1e-3),
  directions: z
    .int()
    .min(3)
    .max(2000)
    .optional()
    .describe('50 for up to three components, and 200 for more'),
  amplitudes: z.int().min(1).max(100).default(4).describe('From which each direction is unloaded'),
  steps: z
    .int()
    .min(1)
    .max(100)
    .optional()
    .describe('From one amplitude to the next; 2, or 1 for more than three components'),
  ...shapeSchema.partial().shape,
  model: rbfModelSchema.optional().describe('A trained interpolant, in place of a material'),
});

type Spec = z.output<typeof schema>;

const validationPaths = 11;
const acceptedError = 0.05;

function materialOf(model: RbfModel, { warn }: BuildContext): TrainedMaterial {
  return new TrainedMaterial(new RbfLaw(model, warn), { type: 'rbf', model });
}

async function train(spec: Spec, source: Material, context: BuildContext): Promise<Material> {
  const { components, strain } = spec;
  const isPlane = components.length <= 3;
  const { directions = isPlane ? 50 : 200, steps = isPlane ? 2 : 1 } = spec;
  const design = { ...spec, components: components.map((name) => strainNames.indexOf(name)) };
  const tests = (count: number, seed: number, steps: number): Sample[][] =>
    directionsIn(components.length, count, seed).map((direction) =>
      samplesAlong(source, direction, { ...design, steps }),
    );
  const paths = tests(directions, 1, steps);
  const shape = await tunedShape(paths, spec, strain, context.core);
  const interpolant = Interpolant.through(paths.flat(), shape, context.core);
  if (!interpolant)
    throw new InputError('the interpolation is singular', {
      remedy: 'Give a larger "regularization"',
    });

  // In other directions, and also between the strains of the training.
  const count = validationPaths + +(directions === validationPaths);
  const error = errorOn(interpolant, tests(count, 2, 2 * steps));
  if (!(error <= acceptedError))
    context.warn(
      `The surrogate of "${spec.material}" is ${rounded(100 * error, 2)} % off on directions that it was not trained on. Give more directions or steps, or fewer components.`,
    );
  const properties = storedOf(source.properties());
  const terms = interpolant.terms as RbfModel['terms'];
  const material = materialOf(
    { ...shape, components, range: strain, ...properties, terms },
    context,
  );
  material.report = { ...shape, centres: terms.length, error };
  return material;
}

async function create(spec: Spec, context: BuildContext): Promise<Material> {
  const { material: name, model } = spec;
  if ((name === undefined) === !model)
    throw new InputError('it needs either a material or a model', {
      remedy: 'Name the material to interpolate',
    });
  if (model) return materialOf(model, context);
  return train(spec, await blaming(['material'], () => context.material(name ?? '')), context);
}

export const rbf: MaterialType<typeof schema> = {
  type: 'rbf',
  summary: 'A surrogate that interpolates numerical tests of another material',
  schema,
  create,
};
