import * as z from 'zod';
import { blaming } from '../../base/errors';
import { keys } from '../../base/schema';
import type { MaterialLibrary } from '../../catalogue/library';
import type { Section } from '../../fe/body';
import { formulationSchema } from '../../fe/formulation';
import { framesOfSection } from '../../fe/section-frames';
import { frameKeys, frameOf } from '../../material/frames';
import type { Mesh } from '../../mesh/mesh';
import { partition } from '../../mesh/sets';

export const setSchema = z
  .union([z.string(), z.int()], { error: "must be a set's name or number" })
  .describe('A set of the mesh, by name or number');

export const sectionSchema = keys({
  set: setSchema,
  material: z.string(),
  formulation: formulationSchema,
  ...frameKeys,
});

export async function sectionsOf(
  specs: readonly z.output<typeof sectionSchema>[],
  mesh: Mesh,
  materials: MaterialLibrary,
): Promise<Section[]> {
  const references = specs.map(({ set }, i) => ({ set, path: ['sections', i, 'set'] }));
  const groups = partition(mesh, references, ['sections']);
  const sections: Section[] = [];
  for (const [i, spec] of specs.entries())
    sections.push({
      name: String(spec.set),
      elements: groups[i],
      formulation: spec.formulation,
      frames: framesOfSection(mesh, groups[i], await blaming(['sections', i], () => frameOf(spec))),
      material: await blaming(['sections', i, 'material'], () => materials.material(spec.material)),
    });
  return sections;
}
