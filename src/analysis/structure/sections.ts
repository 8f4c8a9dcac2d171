import * as z from 'zod';
import { blaming, InputError } from '../../base/errors';
import { keys } from '../../base/schema';
import type { Section } from '../../fe/body';
import { formulationSchema } from '../../fe/formulation';
import { framesOfSection } from '../../fe/section-frames';
import { frameKeys, frameOf } from '../../material/frames';
import type { Mesh } from '../../mesh/mesh';
import { partition } from '../../mesh/sets';
import type { AnalysisContext } from '../definition';
import { orientedGroups } from './element-orientation';

export const setSchema = z
  .union([z.string(), z.int()], { error: "must be a set's name or number" })
  .describe('A set of the mesh, by name or number');

export const sectionSchema = keys({
  set: setSchema,
  material: z.string(),
  formulation: formulationSchema,
  ...frameKeys,
  orientation: z
    .string()
    .optional()
    .describe('A CSV file with a direction or an orientation tensor for each element'),
});

export type SectionSpec = z.output<typeof sectionSchema>;

export interface PartSection extends Section {
  /** Under which a worker builds the material. */
  readonly materialName: string;
}

/** With an orientation tensor for each element, one section of the job becomes several. */
export async function sectionsOf(
  specs: readonly SectionSpec[],
  mesh: Mesh,
  { materials, read }: Pick<AnalysisContext, 'materials' | 'read'>,
): Promise<PartSection[]> {
  const references = specs.map(({ set }, i) => ({ set, path: ['sections', i, 'set'] }));
  const groups = partition(mesh, references, ['sections']);
  const sections: PartSection[] = [];
  for (const [i, spec] of specs.entries())
    await blaming(['sections', i], async () => {
      const { set, formulation, orientation: file, material: materialName } = spec;
      const [elements, frame] = [groups[i], frameOf(spec)];
      const material = await blaming(['material'], () => materials.material(materialName));
      const whole = { name: String(set), formulation, elements, material, materialName };
      if (file === undefined) {
        sections.push({ ...whole, frames: framesOfSection(mesh, elements, frame) });
        return;
      }
      if (frame)
        throw new InputError('orientation cannot be given beside angle or axes', {
          remedy: 'Remove one',
        });
      const bytes = await blaming(['orientation'], () => read(file));
      const source = { file, bytes, material: materialName };
      for (const own of orientedGroups(source, mesh, elements, materials)) {
        const oriented = await materials.material(own.material);
        sections.push({ ...whole, ...own, material: oriented, materialName: own.material });
      }
    });
  return sections;
}
