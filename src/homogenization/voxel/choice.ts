/** Whether a cell goes to the voxel solver. */

import * as z from 'zod';
import { InputError } from '../../base/errors';
import type { VoxelGrid } from '../../core/voxels';
import type { CellSource } from '../cell/source';

export const cellSolverSchema = z
  .enum(['auto', 'direct', 'multigrid', 'voxel'])
  .default('auto')
  .describe('The linear solver; auto chooses by the kind and size of the cell');

interface Keys {
  readonly solver: z.output<typeof cellSolverSchema>;
  readonly boundary: string;
  readonly lattice?: unknown;
}

/** Up to these counts, in 2D and in 3D, a mesh is solved as soon, and to more digits. */
const fewVoxels: Partial<Record<number, number>> = { 2: 250_000, 3: 8000 };

/** The grid, if the voxel solver is to be used. A 2D image is one layer of voxels. */
export function voxelGridOf(
  source: CellSource,
  { solver, boundary, lattice }: Keys,
): VoxelGrid | undefined {
  if (!('image' in source) || boundary !== 'periodic' || lattice) {
    if (solver !== 'voxel') return undefined;
    throw new InputError('the voxel solver takes only voxels that repeat along their axes', {
      path: ['solver'],
      remedy: 'Choose another solver, or leave the choice to "auto"',
    });
  }
  const { shape, values } = source.image;
  const isLarge = values.length > (fewVoxels[shape.length] ?? 0);
  if (solver === 'auto' ? !isLarge : solver !== 'voxel') return undefined;
  const [dx, dy, dz] = source.spacing;
  if (shape.length === 2)
    return { shape: [shape[0], shape[1], 1], spacing: [dx, dy, Math.max(dx, dy)] };
  return { shape: [shape[0], shape[1], shape[2]], spacing: [dx, dy, dz] };
}
