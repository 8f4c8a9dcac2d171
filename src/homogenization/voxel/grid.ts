/** Loops over a periodic grid of voxels. */

import type { VoxelGrid } from '../../core/voxels';
import { indexPairs } from '../../math/voigt';
import { Groups } from '../../mesh/pieces';

/** Calls `visit` with each voxel's nodes, numbered by their bits: 1 is x, 2 is y and 4 is z. */
export function forEachVoxel(
  { shape: [nx, ny, nz] }: VoxelGrid,
  visit: (voxel: number, nodes: Int32Array) => void,
): void {
  const nodes = new Int32Array(8);
  for (let k = 0, voxel = 0; k < nz; k++)
    for (let j = 0; j < ny; j++) {
      const dy = j + 1 < ny ? nx : (1 - ny) * nx;
      const dz = (k + 1 < nz ? 1 : 1 - nz) * nx * ny;
      for (let i = 0; i < nx; i++, voxel++) {
        const dx = i + 1 < nx ? 1 : 1 - nx;
        nodes[0] = voxel;
        nodes[1] = voxel + dx;
        nodes[2] = voxel + dy;
        nodes[3] = voxel + dx + dy;
        for (let corner = 0; corner < 4; corner++) nodes[corner + 4] = nodes[corner] + dz;
        visit(voxel, nodes);
      }
    }
}

/** The mean strain of a voxel (6 rows) from its nodal displacements (24 columns). */
export function meanStrainOperator(spacing: readonly number[]): Float64Array {
  const B = new Float64Array(6 * 24);
  const slope = (corner: number, axis: number): number =>
    ((corner >> axis) & 1 ? 1 : -1) / (4 * spacing[axis]);
  indexPairs.forEach(([i, j], row) => {
    for (let corner = 0; corner < 8; corner++) {
      B[24 * row + 3 * corner + i] = slope(corner, j);
      B[24 * row + 3 * corner + j] = slope(corner, i);
    }
  });
  return B;
}

/** The solid voxels that share no node, however indirectly, with the largest piece. */
export function floatingVoxels(grid: VoxelGrid, isSolid: (voxel: number) => boolean): number[] {
  const count = grid.shape[0] * grid.shape[1] * grid.shape[2];
  const pieces = new Groups(count);
  const sizes = new Int32Array(count);
  forEachVoxel(grid, (voxel, nodes) => {
    for (let corner = 1; corner < 8 && isSolid(voxel); corner++) pieces.join(voxel, nodes[corner]);
  });
  let largest = 0;
  for (let voxel = 0; voxel < count; voxel++)
    if (isSolid(voxel) && ++sizes[pieces.leader(voxel)] > sizes[largest])
      largest = pieces.leader(voxel);
  const floating: number[] = [];
  for (let voxel = 0; voxel < count; voxel++)
    if (isSolid(voxel) && pieces.leader(voxel) !== largest) floating.push(voxel);
  return floating;
}
