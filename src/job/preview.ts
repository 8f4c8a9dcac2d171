/** Shows a job's meshes and images without solving anything, even while the rest of it is wrong. */

import * as z from 'zod';
import { blaming } from '../base/errors';
import { parse } from '../base/schema';
import { sourceKeys, sourceOf } from '../homogenization/cell/source';
import { loadMesh, type ReadFile } from '../io/formats';
import { arrayKeys } from '../io/vtk/dataset';
import type { VoxelImage } from '../mesh/image';
import type { Mesh } from '../mesh/mesh';
import { regionsSchema, withRegions } from '../mesh/regions';
import { labelOf } from '../mesh/sets';
import type { Scene } from '../report/model';
import { screenBudget } from '../report/series';
import { type Assignment, assignmentsOf, shapeScene } from '../report/shapes';
import type { Preview } from './messages';

const jobSchema = z.object({
  materials: z.record(z.string(), z.record(z.string(), z.unknown()).catch({})).catch({}),
  analysis: z.record(z.string(), z.unknown()).catch({}),
});

const partSchema = z.object({
  mesh: z.string(),
  ...arrayKeys,
  sets: regionsSchema.catch(undefined),
  sections: z
    .array(z.object({ set: z.coerce.string(), material: z.string().optional() }))
    .catch([]),
});

function groupsOf(shape: Mesh | VoxelImage): string[] {
  if ('blocks' in shape) return shape.elementSets.map(labelOf);
  const values = [...new Set(shape.values)].sort((a, b) => a - b);
  return values.length > 255 ? [] : values.map((value) => shape.names?.[value] ?? String(value));
}

export async function previewJob(job: unknown, read: ReadFile): Promise<Preview> {
  const { materials, analysis } = parse(jobSchema, job);
  const [scenes, groups, warnings]: [Scene[], [string, string[]][], string[]] = [[], [], []];
  const warn = (message: string): void => void warnings.push(message);
  const show = (title: string, shape: Mesh | VoxelImage, assignments: Assignment[]): void => {
    const scene = shapeScene(title, shape, assignments, screenBudget);
    if (scene) scenes.push(scene);
    else warn(`${shape.source} is too large to show.`);
  };

  const part = partSchema.safeParse(analysis.structure ?? analysis).data;
  if (part) {
    const { phaseArray, directionArray } = part;
    const mesh = await blaming(['analysis', 'mesh'], () =>
      loadMesh(part.mesh, read, { phaseArray, directionArray }),
    );
    const sections = part.sections.map(({ set, material }): Assignment => [set, material]);
    show(part.mesh, await blaming(['analysis'], () => withRegions(mesh, part.sets)), sections);
  }
  // A cell comes after those that it is made of, and is the one to see first.
  for (const [name, spec] of Object.entries(materials).reverse()) {
    if (!(spec.mesh ?? spec.image ?? spec.geometry)) continue;
    const source = await blaming(['materials', name], () =>
      sourceOf(parse(z.object(sourceKeys), spec), { read, warn }),
    );
    const shape = 'mesh' in source ? source.mesh : { ...source.image, spacing: source.spacing };
    show(name, shape, assignmentsOf(spec.phases));
    groups.push([name, groupsOf(shape)]);
  }
  return { scenes, groups: Object.fromEntries(groups), warnings };
}
