/** The materials of a cell's groups. */

import * as z from 'zod';
import { blaming, InputError } from '../../base/errors';
import { keys } from '../../base/schema';
import type { BuildContext } from '../../material/definition';
import { frameKeys, frameOf } from '../../material/frames';
import type { Material } from '../../material/material';
import type { Mesh } from '../../mesh/mesh';
import { partition } from '../../mesh/sets';

const phaseSchema = z.union([z.string(), keys({ material: z.string(), ...frameKeys })], {
  error: "must be a material's name, or { material, angle }",
});

export const phasesSchema = z
  .record(z.string(), phaseSchema)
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
