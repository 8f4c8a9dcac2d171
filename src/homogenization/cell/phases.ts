/** The materials of a cell's groups. */

import * as z from 'zod';
import { blaming, InputError } from '../../base/errors';
import { keys, kindOf, parse } from '../../base/schema';
import type { BuildContext, MaterialType } from '../../material/definition';
import { frameKeys, frameOf } from '../../material/frames';
import { lawTypes } from '../../material/laws';
import type { Material } from '../../material/material';
import type { Mesh } from '../../mesh/mesh';
import { partition } from '../../mesh/sets';

const phaseSchema = z.union([z.string(), keys({ material: z.string(), ...frameKeys })], {
  error: "must be a material's name, or { material, angle }",
});

export const phasesSchema = z
  .record(z.string(), phaseSchema)
  .optional()
  .describe("The material of each group's name or number, or of each voxel value; void for pores");

export interface Phase {
  readonly name: string;
  readonly elements: Int32Array;
  /** Absent for a void. */
  readonly material?: Material;
  /** Within the frames that the mesh has. */
  readonly frame?: Float64Array;
}

export async function phasesOf(
  specs: z.output<typeof phasesSchema>,
  mesh: Mesh,
  context: BuildContext,
): Promise<Phase[]> {
  if (!specs) return phasesOfFile(mesh, context);
  const names = Object.keys(specs);
  const references = names.map((set) => ({ set, path: ['phases', set] }));
  const groups = partition(mesh, references, ['phases']);
  const phases: Phase[] = [];
  for (const [i, name] of names.entries()) {
    const given = specs[name];
    const spec = typeof given === 'string' ? { material: given } : given;
    await blaming(references[i].path, async () => {
      const material = await materialOrVoid(spec.material, context);
      phases.push({ name, elements: groups[i], material, frame: frameOf(spec) });
    });
  }
  return phases;
}

/** Those that a deck assigns by its sections. */
async function phasesOfFile(mesh: Mesh, context: BuildContext): Promise<Phase[]> {
  const { materials = [], source } = mesh;
  if (materials.length === 0)
    throw new InputError('this key is missing', {
      path: ['phases'],
      remedy: `Give a material to each group of ${source}`,
    });
  const elementSets = materials.map(({ name, elements }) => ({ name, members: elements }));
  partition(
    { ...mesh, elementSets },
    materials.map(({ name }) => ({ set: name, path: ['phases'] })),
    ['phases'],
  );
  const phases: Phase[] = [];
  for (const { name, elements, describe } of materials) {
    const spec = describe(context.warn);
    const kind = kindOf<MaterialType>(lawTypes, spec);
    try {
      phases.push({
        name,
        elements,
        material: await kind.create(parse(kind.schema, spec), context),
      });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw error.located({
        file: source,
        place: `material "${name}"`,
        remedy: 'Correct it, or give the cell "phases"',
      });
    }
  }
  return phases;
}

/** `void` means pores, unless the job has a material of that name. */
async function materialOrVoid(name: string, context: BuildContext): Promise<Material | undefined> {
  try {
    return await context.material(name);
  } catch (error) {
    const unplaced = error instanceof InputError && !error.details.path && !error.details.file;
    if (name === 'void' && unplaced) return undefined;
    throw error;
  }
}
