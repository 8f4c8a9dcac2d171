import * as z from 'zod';
import { blaming, InputError } from '../../base/errors';
import { alongAxes, keys, perAxis } from '../../base/schema';
import type { Section } from '../../fe/body';
import { formulationSchema } from '../../fe/formulation';
import { loadImage, loadMesh, type ReadFile } from '../../io/formats';
import type { BuildContext, MaterialType } from '../../material/definition';
import { frameKeys, frameOf } from '../../material/frames';
import { meshOfImage } from '../../mesh/image';
import type { Mesh } from '../../mesh/mesh';
import { partition } from '../../mesh/sets';
import { Cell } from './cell';
import { periodicDomain } from './domain';

const phaseSchema = z.union([z.string(), keys({ material: z.string(), ...frameKeys })], {
  error: "must be a material's name, or { material, angle }",
});

const schema = keys({
  type: z.literal('cell'),
  mesh: z.string().optional().describe('A mesh file'),
  image: z.string().optional().describe('A voxel file'),
  spacing: perAxis(z.number().positive(), "A voxel's size; 1 by default").optional(),
  phases: z
    .record(z.string(), phaseSchema)
    .describe("The material of each group's name or number, or of each voxel value"),
  boundary: z.enum(['periodic']).default('periodic').describe('The boundary condition'),
  formulation: formulationSchema,
});

type CellSpec = z.output<typeof schema>;

async function meshOf({ mesh, image, spacing }: CellSpec, read: ReadFile): Promise<Mesh> {
  if (image !== undefined && mesh === undefined)
    return meshOfImage(
      await blaming(['image'], () => loadImage(image, read)),
      alongAxes(spacing ?? 1),
    );
  if (mesh === undefined || image !== undefined)
    throw new InputError('a cell needs either a mesh or an image', { remedy: 'Give exactly one' });
  if (spacing !== undefined)
    throw new InputError('only an image has a spacing', { path: ['spacing'], remedy: 'Remove it' });
  return blaming(['mesh'], () => loadMesh(mesh, read));
}

async function phasesOf(spec: CellSpec, mesh: Mesh, context: BuildContext): Promise<Section[]> {
  const names = Object.keys(spec.phases);
  const references = names.map((set) => ({ set, path: ['phases', set] }));
  const groups = partition(mesh, references, ['phases']);
  const sections: Section[] = [];
  for (const [i, name] of names.entries()) {
    const given = spec.phases[name];
    const phase = typeof given === 'string' ? { material: given } : given;
    await blaming(references[i].path, async () => {
      const material = await context.material(phase.material);
      const { formulation } = spec;
      sections.push({ name, elements: groups[i], material, formulation, frames: frameOf(phase) });
    });
  }
  return sections;
}

export const cell: MaterialType<typeof schema> = {
  type: 'cell',
  summary: 'A periodic unit cell, solved by finite elements',
  schema,
  async create(spec: CellSpec, context: BuildContext): Promise<Cell> {
    const mesh = await meshOf(spec, context.read);
    const sections = await phasesOf(spec, mesh, context);
    return new Cell(periodicDomain(mesh), sections, context);
  },
};
