/** Plane strain and plane stress. */

import * as z from 'zod';
import { InputError } from '../../base/errors';
import { positive } from '../../base/schema';
import { isPlane, type Mesh } from '../../mesh/mesh';
import type { SectionSpec } from './sections';

export const planeKeys = {
  plane: z
    .enum(['strain', 'stress'])
    .optional()
    .describe("Of a 2D part; by default that of its deck's elements"),
  thickness: positive("Of a 2D part; by default its deck's, or 1").optional(),
};

type PlaneSpec = z.output<z.ZodObject<typeof planeKeys>>;

export function planeOf(
  spec: PlaneSpec & { thermal?: string; sections: readonly SectionSpec[] },
  mesh: Mesh,
): PlaneSpec & { thickness: number } {
  const { plane = mesh.plane, thickness = mesh.thickness ?? 1 } = spec;
  const refuse = (key: string, problem: string, remedy: string): never => {
    throw new InputError(problem, { path: [key], remedy });
  };
  if (mesh.dimension === 3) {
    for (const key of ['plane', 'thickness'] as const)
      if (spec[key] !== undefined) refuse(key, 'only a 2D mesh takes this key', 'Remove it');
    return { thickness: 1 };
  }
  if (!isPlane(mesh.coordinates))
    refuse(
      'plane',
      `${mesh.source} does not lie in a plane z = constant`,
      'Remove this key for a shell',
    );
  if (!plane && spec.thermal !== 'conduction')
    refuse(
      'plane',
      `"${spec.sections[0].material}" is a solid, so this 2D part needs this key`,
      'Give "strain" or "stress"; or, for a shell, a plate cell as the material',
    );
  if (Number.isNaN(thickness))
    refuse(
      'thickness',
      `the sections of ${mesh.source} differ in thickness, which is not supported`,
      'Give one for all',
    );
  return { plane, thickness };
}
