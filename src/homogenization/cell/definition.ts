import * as z from 'zod';
import { InputError } from '../../base/errors';
import { keys } from '../../base/schema';
import { formulationSchema } from '../../fe/formulation';
import type { BuildContext, MaterialType } from '../../material/definition';
import { norm, type Vector } from '../../math/vector';
import { latticeVolume } from '../../mesh/lattice';
import type { Mesh } from '../../mesh/mesh';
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

async function create(spec: CellSpec, context: BuildContext): Promise<Cell> {
  const mesh = meshOfSource(await sourceOf(spec, context));
  const phases = await phasesOf(spec.phases, mesh, context);
  const options = { boundary: spec.boundary, lattice: latticeOf(spec, mesh), warn: context.warn };
  const { domain, sections, pores } = partsOf(mesh, phases, spec.formulation, options);
  return new Cell(domain, sections, context, pores);
}

export const cell: MaterialType<typeof schema> = {
  type: 'cell',
  summary: 'A unit cell, solved by finite elements',
  schema,
  create,
};
