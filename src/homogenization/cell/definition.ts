import * as z from 'zod';
import { InputError } from '../../base/errors';
import { keys } from '../../base/schema';
import { formulationSchema } from '../../fe/formulation';
import type { BuildContext, MaterialType } from '../../material/definition';
import type { Material } from '../../material/material';
import { norm, type Vector } from '../../math/vector';
import { latticeVolume } from '../../mesh/lattice';
import type { Mesh } from '../../mesh/mesh';
import { cellSolverSchema, voxelGridOf } from '../voxel/choice';
import { paletteOf } from '../voxel/variants';
import { VoxelCell } from '../voxel/voxel-cell';
import { boundarySchema } from './boundaries';
import { Cell } from './cell';
import { partsOf } from './parts';
import { phasesOf, phasesSchema } from './phases';
import { meshOfSource, sourceKeys, sourceOf } from './source';

const schema = keys({
  type: z.literal('cell'),
  ...sourceKeys,
  phases: phasesSchema,
  boundary: boundarySchema,
  lattice: z
    .array(z.array(z.number()).min(2).max(3))
    .optional()
    .describe('The vectors by which the cell repeats; by default they are found from its faces'),
  formulation: formulationSchema,
  solver: cellSolverSchema,
});

type CellSpec = z.output<typeof schema>;

function latticeOf({ lattice }: CellSpec, { dimension }: Mesh): Vector[] | undefined {
  if (!lattice) return undefined;
  const vectors = lattice.map(([x, y, z = 0]) => [x, y, z]);
  const lengths = vectors.reduce((product, vector) => product * norm(vector), 1);
  if (vectors.length === dimension && latticeVolume(vectors) > 1e-6 * lengths) return vectors;
  throw new InputError(`a ${dimension}D cell needs ${dimension} independent vectors`, {
    path: ['lattice'],
    remedy: 'Give the shifts from the cell to its neighbours',
  });
}

async function create(spec: CellSpec, context: BuildContext): Promise<Material> {
  const source = await sourceOf(spec, context);
  const grid = voxelGridOf(source, spec);
  if (grid && 'image' in source) {
    const { image } = source;
    const palette = paletteOf(image);
    const phases = await phasesOf(spec.phases, palette.mesh, context);
    const { formulation } = spec;
    if (phases.every(({ material }) => material?.linear ?? true))
      return new VoxelCell({ image, grid, palette: palette.values, phases, formulation }, context);
  }

  const mesh = meshOfSource(source);
  const phases = await phasesOf(spec.phases, mesh, context);
  const options = { boundary: spec.boundary, lattice: latticeOf(spec, mesh), warn: context.warn };
  const { domain, sections, pores } = partsOf(mesh, phases, spec.formulation, options);
  const solver = spec.solver === 'voxel' ? 'auto' : spec.solver;
  return new Cell({ ...domain, solver, grid }, sections, context, pores);
}

export const cell: MaterialType<typeof schema> = {
  type: 'cell',
  summary: 'A unit cell, solved by finite elements',
  schema,
  create,
};
