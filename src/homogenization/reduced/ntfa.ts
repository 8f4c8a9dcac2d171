/** The material `ntfa`: a cell reduced to a few modes of plastic strain. */

import * as z from 'zod';
import { blaming, InputError } from '../../base/errors';
import { keys, positive } from '../../base/schema';
import { rounded } from '../../base/wording';
import type { BuildContext, MaterialType } from '../../material/definition';
import type { Material } from '../../material/material';
import { slicePoints } from '../../material/points';
import { FlowStress } from '../../material/parts/flow';
import { Cell } from '../cell/cell';
import { CellFields } from './cell-fields';
import { modelSchema, type ReducedModel } from './model';
import { podModes, regionsOf, uniformModes } from './modes';
import { NtfaLaw } from './ntfa-law';
import { ReducedBasis, type RegionModes } from './operators';
import { TrainedMaterial } from './trained';
import { checkPath, defaultPaths, errorAlong, pathSchema, snapshotsOf } from './training';

const schema = keys({
  type: z.literal('ntfa'),
  cell: z.string().optional().describe('The cell to reduce'),
  basis: z
    .enum(['snapshots', 'uniform'])
    .default('snapshots')
    .describe('With uniform modes, this is TFA'),
  modes: z.int().min(1).max(100).default(8).describe('The most in each region'),
  regions: z.int().min(1).max(100).optional().describe('Into which each plastic phase is split'),
  strain: positive(
    'The size of the default paths; by default four times the yield strain',
  ).optional(),
  rate: positive('The strain rate of the default paths').default(1e-3),
  paths: z.array(pathSchema).min(1).optional().describe('Training paths, each a list of ramps'),
  check: z.boolean().default(true).describe('Whether to measure the error on a further path'),
  model: modelSchema.optional().describe('The operators of a trained model, in place of a cell'),
});

type Spec = z.output<typeof schema>;

/** The error on the check path above which the user is warned. */
const acceptedError = 0.05;

function materialOf(model: ReducedModel): TrainedMaterial {
  return new TrainedMaterial(new NtfaLaw(model), { type: 'ntfa', model });
}

/** Well into the flow of every phase, within small strain. */
function defaultStrain({ cell, phases }: CellFields, rate: number): number {
  const strains = phases.map(({ name, law }) => {
    const flow = new FlowStress(law);
    [flow.p, flow.dt] = [0, 1e-3 / rate];
    const shear = cell.body.sections.find((section) => section.name === name)?.material.properties()
      .stiffness[21];
    return (4 * flow.at(1e-3)) / (2.7 * (shear ?? NaN));
  });
  return Math.min(0.05, Math.max(0.005, ...strains));
}

async function modesOf(
  spec: Spec,
  fields: CellFields,
  strain: number,
  { warn }: BuildContext,
): Promise<RegionModes[]> {
  const isUniform = spec.basis === 'uniform';
  const count = spec.regions ?? (isUniform ? 1 : 2);
  const paths = isUniform && count === 1 ? [] : (spec.paths ?? defaultPaths(strain, spec.rate));
  const snapshots = await snapshotsOf(fields, paths, warn);
  const regions = fields.phases.flatMap((phase) => {
    const own = regionsOf(snapshots, phase.weights, count)
      .map((weights) => ({
        phase,
        modes: isUniform ? uniformModes(weights) : podModes(snapshots, weights, spec.modes),
      }))
      .filter(({ modes }) => modes.length > 0);
    if (own.length === 0)
      warn(
        `The phase "${phase.name}" never flows in the training, so it stays elastic in the NTFA model.`,
      );
    return own;
  });
  if (regions.length > 0) return regions;
  throw new InputError('nothing flows on the training paths', {
    remedy: 'Give a larger "strain", or a lower "rate"',
  });
}

async function train(spec: Spec, cell: Cell, context: BuildContext): Promise<Material> {
  const fields = await blaming(['cell'], () => new CellFields(cell));
  const strain = spec.strain ?? defaultStrain(fields, spec.rate);
  const basis = new ReducedBasis(fields, await modesOf(spec, fields, strain, context));
  const model = basis.model();
  const material = materialOf(model);
  const error = spec.check
    ? await errorAlong(checkPath(strain, spec.rate), material, cell)
    : undefined;
  if (error !== undefined && !(error <= acceptedError))
    context.warn(
      `The reduced model of "${spec.cell}" is ${rounded(100 * error, 2)} % off the cell on a path that turns and reverses. If your loads do that, train on such paths, or measure the error with compare.`,
    );
  const regions = model.regions.map(({ phase, modes }) => ({ phase, modes }));
  material.report = { regions, strain, rate: spec.rate, error };
  const { constituents, description } = cell.microstructure;
  material.microstructure = {
    constituents,
    description: { ...description, ntfa: material.report },
    elasticFields: (macroStrain) => cell.elastic.fields(macroStrain, 0),
    localFields: (step, points, point) => {
      const one = slicePoints(points, point, 1);
      return basis.localFields(one.strain, step.temperatureChange, one.trial);
    },
  };
  return material;
}

async function create(spec: Spec, context: BuildContext): Promise<Material> {
  const { cell: name, model } = spec;
  if (model && name === undefined) return materialOf(model);
  if (model || name === undefined)
    throw new InputError(model ? 'cell and model cannot both be given' : 'this key is missing', {
      path: ['cell'],
      remedy: model ? 'Remove one' : 'Name the cell to reduce',
    });
  const cell = await blaming(['cell'], () => context.material(name));
  // An elastic cell has no plastic strain, and is as quick as a law already.
  if (cell.linear && cell.microstructure) return cell;
  if (cell instanceof Cell) return train(spec, cell, context);
  throw new InputError(`"${name}" is not a cell`, {
    path: ['cell'],
    remedy: 'Name a material of type cell',
  });
}

export const ntfa: MaterialType<typeof schema> = {
  type: 'ntfa',
  summary: 'A cell reduced to a few modes of plastic strain; it trains itself',
  schema,
  create,
};
