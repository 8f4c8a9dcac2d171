/** Where a cell's microstructure comes from. Voxels stay an image until the caller meshes them. */

import * as z from 'zod';
import { blaming, InputError } from '../../base/errors';
import { alongAxes, perAxis } from '../../base/schema';
import { generate, geometrySchema } from '../../geometry/generate';
import { loadMeshOrImage, readingKeys, refuseReadingKeys } from '../../io/formats';
import type { BuildContext } from '../../material/definition';
import { meshOfImage, type VoxelImage } from '../../mesh/image';
import { isPlane, type Mesh } from '../../mesh/mesh';

export const sourceKeys = {
  mesh: z.string().optional().describe('A mesh file'),
  image: z
    .union([z.string(), z.array(z.string()).min(1)], {
      error: 'must be a file, or a list of files',
    })
    .optional()
    .describe('A voxel file, or the sections of a stack'),
  geometry: geometrySchema.optional(),
  spacing: perAxis(
    z.number().positive(),
    "A voxel's size; the file's own, or 1, by default",
  ).optional(),
  ...readingKeys,
};

export type SourceSpec = z.output<z.ZodObject<typeof sourceKeys>>;

export type CellSource =
  { readonly mesh: Mesh } | { readonly image: VoxelImage; readonly spacing: readonly number[] };

export async function sourceOf(
  spec: SourceSpec,
  { read, warn, onShape }: Pick<BuildContext, 'read' | 'warn' | 'onShape'>,
): Promise<CellSource> {
  const { mesh, image, geometry, spacing } = spec;
  if ([mesh, image, geometry].filter((given) => given !== undefined).length !== 1)
    throw new InputError('a cell needs either a mesh or an image or a geometry', {
      remedy: 'Give exactly one',
    });
  if (geometry) refuseReadingKeys(spec);
  const found = geometry
    ? await blaming(['geometry'], () => generate(geometry, warn))
    : await loadMeshOrImage(
        mesh ?? image ?? [],
        (path) => blaming([mesh ? 'mesh' : 'image'], () => read(path)),
        spec,
      );
  for (const note of found.notes ?? []) warn(note);
  onShape?.(found);
  if (spacing !== undefined && (geometry || 'blocks' in found))
    throw new InputError('only an image has a spacing', { path: ['spacing'], remedy: 'Remove it' });
  if ('blocks' in found) return { mesh: solidOrPlane(found) };
  return { image: found, spacing: alongAxes(spacing ?? found.spacing ?? 1) };
}

function solidOrPlane(mesh: Mesh): Mesh {
  if (mesh.dimension === 3 || isPlane(mesh.coordinates)) return mesh;
  throw new InputError(
    'the mesh has only surface elements, and they do not lie in a plane z = constant',
    {
      file: mesh.source,
      remedy:
        'Export the volume elements too (in Gmsh, put the volumes in physical groups), or turn a 2D mesh into the x-y plane',
    },
  );
}

export function meshOfSource(source: CellSource): Mesh {
  return 'mesh' in source ? source.mesh : meshOfImage(source.image, source.spacing);
}
