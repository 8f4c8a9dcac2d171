import * as z from 'zod';
import { InputError } from '../../base/errors';
import { keys, positive } from '../../base/schema';
import type { Section } from '../../fe/body';
import { formulationSchema } from '../../fe/formulation';
import type { BuildContext, MaterialType } from '../../material/definition';
import { norm, type Vector } from '../../math/vector';
import { extruded } from '../../mesh/extrude';
import { latticeVolume } from '../../mesh/lattice';
import type { Mesh } from '../../mesh/mesh';
import { partsOf } from '../cell/parts';
import { type Phase, phasesOf, phasesSchema } from '../cell/phases';
import { meshOfSource, sourceKeys, sourceOf } from '../cell/source';
import { plateOutline } from './outline';
import { bendingSchema } from './plate-body';
import { PlateCell } from './plate-cell';
import { pliesSchema, stackOf } from './plies';

const schema = keys({
  type: z.literal('plate-cell'),
  ...sourceKeys,
  phases: phasesSchema.optional(),
  thickness: positive('Of a 2D cell, which is swept along z').optional(),
  layers: z
    .int()
    .min(1)
    .max(1000)
    .optional()
    .describe('Elements through that thickness; 8 by default'),
  lattice: z
    .array(z.tuple([z.number(), z.number()]))
    .length(2)
    .optional()
    .describe('The vectors by which the cell repeats; by default they are found from its sides'),
  plies: pliesSchema.optional(),
  symmetric: z.boolean().optional().describe('The plies are the lower half of a symmetric stack'),
  boundary: z.enum(['periodic']).default('periodic').describe('Along 1 and 2'),
  formulation: formulationSchema,
  bending: bendingSchema,
});

type PlateSpec = z.output<typeof schema>;

function refuseKeys(spec: PlateSpec, names: readonly string[], problem: string): void {
  const given = Object.entries(spec).find(
    ([name, value]) => value !== undefined && names.includes(name),
  );
  if (given) throw new InputError(problem, { path: [given[0]], remedy: 'Remove it' });
}

function solidOf(mesh: Mesh, spec: PlateSpec): Mesh {
  const { thickness, layers = 8 } = spec;
  if (mesh.dimension === 3) {
    refuseKeys(spec, ['thickness', 'layers'], 'a 3D cell has its own thickness and layers');
    return mesh;
  }
  if (thickness === undefined)
    throw new InputError(
      'a 2D cell is a pattern in the plane of the plate, which needs a thickness',
      {
        path: ['thickness'],
        remedy: 'Add it. For a cross-section, give a 3D cell that is one element deep',
      },
    );
  return extruded(
    mesh,
    Array.from({ length: layers + 1 }, (_, k) => thickness * (k / layers - 0.5)),
  );
}

async function microstructureOf(
  spec: PlateSpec,
  context: BuildContext,
): Promise<{ mesh: Mesh; phases: Phase[] }> {
  if (spec.plies) {
    const others = [...Object.keys(sourceKeys), 'phases', 'thickness', 'layers', 'lattice'];
    refuseKeys(spec, others, 'this does not go with plies');
    return stackOf(spec.plies, spec.symmetric ?? false, context);
  }
  refuseKeys(spec, ['symmetric'], 'this goes only with plies');
  if (!spec.phases)
    throw new InputError('this key is missing', {
      path: ['phases'],
      remedy: 'Add it, or give plies',
    });
  const mesh = solidOf(meshOfSource(await sourceOf(spec, context)), spec);
  return { mesh, phases: await phasesOf(spec.phases, mesh, context) };
}

function latticeOf({ lattice }: PlateSpec): Vector[] | undefined {
  const vectors = lattice?.map(([x, y]) => [x, y, 0]);
  if (!vectors || latticeVolume(vectors) > 1e-6 * norm(vectors[0]) * norm(vectors[1]))
    return vectors;
  throw new InputError('the two vectors are parallel', {
    path: ['lattice'],
    remedy: 'Give the shifts from the cell to its neighbours',
  });
}

/** Nothing flows in a plate cell, so `auto` has no plastic locking to avoid. */
function asElastic(section: Section): Section {
  const flows = section.formulation === 'auto' && section.material.incompressibility === 'flow';
  return flows ? { ...section, formulation: 'standard' } : section;
}

async function create(spec: PlateSpec, context: BuildContext): Promise<PlateCell> {
  const { mesh, phases } = await microstructureOf(spec, context);
  const { warn } = context;
  const inelastic = phases.find(({ material }) => material && !material.linear);
  if (inelastic)
    warn(
      `A plate cell is linear: of "${inelastic.name}" in ${mesh.source}, only the elastic response is used.`,
    );
  // Plies deform along z alone, where nothing can lock.
  const formulation = spec.plies ? 'standard' : spec.formulation;
  const options = { lattice: latticeOf(spec), outline: plateOutline, warn };
  const { domain, sections, pores } = partsOf(mesh, phases, formulation, options);
  return new PlateCell(domain, sections.map(asElastic), spec.bending, context, pores);
}

export const plateCell: MaterialType<typeof schema> = {
  type: 'plate-cell',
  summary: 'A cell that repeats in its plane, or a stack of plies, as a plate for shells',
  schema,
  create,
};
