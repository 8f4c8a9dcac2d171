/** Where a cell's microstructure comes from. Voxels stay an image until the caller meshes them. */

import * as z from 'zod';
import { blaming, InputError } from '../../base/errors';
import { alongAxes, perAxis } from '../../base/schema';
import { loadImage, loadMesh } from '../../io/formats';
import type { BuildContext } from '../../material/definition';
import { meshOfImage, type VoxelImage } from '../../mesh/image';
import type { Mesh } from '../../mesh/mesh';

export const sourceKeys = {
  mesh: z.string().optional().describe('A mesh file'),
  image: z.string().optional().describe('A voxel file'),
  spacing: perAxis(z.number().positive(), "A voxel's size; 1 by default").optional(),
};

export type SourceSpec = z.output<z.ZodObject<typeof sourceKeys>>;

export type CellSource =
  { readonly mesh: Mesh } | { readonly image: VoxelImage; readonly spacing: readonly number[] };

export async function sourceOf(
  { mesh, image, spacing }: SourceSpec,
  { read }: Pick<BuildContext, 'read' | 'warn'>,
): Promise<CellSource> {
  if (image !== undefined && mesh === undefined)
    return {
      image: await blaming(['image'], () => loadImage(image, read)),
      spacing: alongAxes(spacing ?? 1),
    };
  if (mesh === undefined || image !== undefined)
    throw new InputError('a cell needs either a mesh or an image', { remedy: 'Give exactly one' });
  if (spacing !== undefined)
    throw new InputError('only an image has a spacing', { path: ['spacing'], remedy: 'Remove it' });
  return { mesh: await blaming(['mesh'], () => loadMesh(mesh, read)) };
}

export function meshOfSource(source: CellSource): Mesh {
  return 'mesh' in source ? source.mesh : meshOfImage(source.image, source.spacing);
}
