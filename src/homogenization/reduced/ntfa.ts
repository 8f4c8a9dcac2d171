/** The material `ntfa`: a cell reduced to a few modes of plastic strain. */

import * as z from 'zod';
import { blaming, InputError } from '../../base/errors';
import { keys, positive } from '../../base/schema';
import { rounded } from '../../base/wording';
import type { BuildContext, MaterialType } from '../../material/definition';
import type { Material, Microstructure, Points, Step } from '../../material/material';
import { slicePoints } from '../../material/points';
import { FlowStress } from '../../material/parts/flow';
import { Cell } from '../cell/cell';
import { calibration } from './calibration';
import { CellFields, type Zone } from './cell-fields';
import { modelSchema } from './model';
import { type Basis, podBasis, uniformBasis } from './modes';
import { NtfaMaterial } from './ntfa-material';
import { ReducedCell, type ReducedPoint } from './operators';
import { regionsOf } from './regions';
import { checkPaths, defaultPaths, gaugeOf, pathSchema, trainingOf } from './training';

const schema = keys({
  type: z.literal('ntfa'),
  cell: z.string().optional().describe('The cell to reduce'),
  basis: z
    .enum(['snapshots', 'uniform'])
    .default('snapshots')
    .describe('With uniform modes, this is TFA'),
  modes: z.int().min(1).max(100).default(6).describe('The most in each region'),
  regions: z
    .int()
    .min(1)
    .max(100)
    .optional()
    .describe('Into which each plastic phase is split; by default as many as the tolerance takes'),
  tolerance: positive('The error on the check paths that needs no more regions').default(0.03),
  strain: positive(
    'The size of the default paths; by default four times the yield strain',
  ).optional(),
  rate: positive('The strain rate of the default paths').default(1e-3),
  paths: z.array(pathSchema).min(1).optional().describe('Training paths, each a list of ramps'),
  calibrate: z
    .boolean()
    .default(true)
    .describe("Whether to fit the size of each region's modes to the training"),
  check: z.boolean().default(true).describe('Whether to measure the error on further paths'),
  model: modelSchema.optional().describe('The operators of a trained model, in place of a cell'),
});

type Spec = z.output<typeof schema>;

/** The error on the check paths above which the user is warned. */
const acceptedError = 0.05;

/** Well into the flow of every phase, within small strain. */
function defaultStrain({ phases }: CellFields, rate: number): number {
  const strains = phases.map(({ law, shear }) => {
    const flow = new FlowStress(law);
    [flow.p, flow.dt] = [0, 1e-3 / rate];
    return (4 * flow.at(1e-3)) / (2.7 * shear);
  });
  return Math.min(0.05, Math.max(0.005, ...strains));
}

/** The numbers of regions in a phase to try in turn. The cost grows as the cube of their sum. */
function regionCounts({ regions, basis, check }: Spec, phases: number): number[] {
  if (regions || basis === 'uniform') return [regions ?? 1];
  const counts = [5, 10, 16].filter((count, i) => i === 0 || count * phases <= 20);
  return check ? counts : counts.slice(0, 1);
}

function reduce(
  spec: Spec,
  fields: CellFields,
  snapshots: readonly Float64Array[],
  count: number,
): ReducedCell {
  const basisIn = (zone: Zone): Basis =>
    spec.basis === 'uniform' ? uniformBasis(zone) : podBasis(snapshots, zone, spec.modes);
  const regions = fields.phases
    .flatMap((phase) =>
      regionsOf(snapshots, phase, count).map((zone) => ({ ...zone, phase, ...basisIn(zone) })),
    )
    .filter(({ modes }) => modes.length > 0);
  if (regions.length > 0) return new ReducedCell(fields, regions);
  throw new InputError('nothing flows on the training paths', {
    remedy: 'Give a larger "strain", or a lower "rate"',
  });
}

function microstructureOf(cell: Cell, reduced: ReducedCell, ntfa: object): Microstructure {
  const { constituents, description } = cell.microstructure;
  const pointAt = ({ temperatureChange }: Step, points: Points, point: number): ReducedPoint => {
    const { strain, trial } = slicePoints(points, point, 1);
    return { strain, temperatureChange, amplitudes: trial };
  };
  return {
    constituents,
    description: { ...description, ntfa },
    elasticFields: (macroStrain) => cell.elastic.fields(macroStrain, 0),
    localFields: (...at) => reduced.localFields(pointAt(...at)),
    phasePoints: (...at) => reduced.phasePoints(pointAt(...at)),
  };
}

async function train(spec: Spec, cell: Cell, { warn }: BuildContext): Promise<Material> {
  const fields = await blaming(['cell'], () => new CellFields(cell));
  const { rate, strain = defaultStrain(fields, rate) } = spec;
  const counts = regionCounts(spec, fields.phases.length);
  const needsSnapshots = spec.basis !== 'uniform' || counts[0] > 1;
  const paths = needsSnapshots ? (spec.paths ?? defaultPaths(strain, rate)) : [];
  const { snapshots, histories } = await trainingOf(fields, paths, warn);
  const errorOf = spec.check ? await gaugeOf(cell, checkPaths(strain, rate)) : undefined;

  const tried: { reduced: ReducedCell; error: number | undefined }[] = [];
  for (const count of counts) {
    const reduced = reduce(spec, fields, snapshots, count);
    if (spec.calibrate && spec.basis !== 'uniform')
      reduced.rescale(await calibration(reduced.model, histories));
    const error = await errorOf?.(new NtfaMaterial(reduced.model));
    const hasStalled = (error ?? 0) > 0.75 * (tried.at(-1)?.error ?? Infinity);
    tried.push({ reduced, error });
    if ((error ?? 0) <= (hasStalled ? acceptedError : spec.tolerance)) break;
  }
  const [{ reduced, error }] = tried.sort((a, b) => (a.error ?? 0) - (b.error ?? 0));

  const { model } = reduced;
  for (const { name } of fields.phases)
    if (!model.regions.some(({ phase }) => phase === name))
      warn(
        `The phase "${name}" never flows in the training, so it stays elastic in the NTFA model.`,
      );
  if (error !== undefined && !(error <= acceptedError))
    warn(
      `The reduced model of "${spec.cell}" is ${rounded(100 * error, 2)} % off the cell on paths that turn and reverse. If your loads do that, give more regions, or measure the error with compare.`,
    );
  const material = new NtfaMaterial(model);
  material.report = {
    regions: model.regions.length,
    modes: model.norms.length,
    eigenvalues: model.regions.length === 1 ? reduced.regions[0].eigenvalues : undefined,
    strain,
    rate,
    error,
  };
  material.microstructure = microstructureOf(cell, reduced, material.report);
  return material;
}

async function create(spec: Spec, context: BuildContext): Promise<Material> {
  const { cell: name, model } = spec;
  if (model && name === undefined) return new NtfaMaterial(model);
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
