import { identity } from '../../math/dense';
import { minus, type Vector } from '../../math/vector';
import type { VoxelImage } from '../../mesh/image';
import { forEachCell, type Geometry, levelIn, placedShapes } from '../geometry';

/** Each voxel takes the phase at its centre. Of shapes that overlap, it is in the one it is deepest in. */
export function voxelsOf(
  geometry: Geometry,
  counts: Vector,
  growth: number,
  source: string,
): { fractions: number[]; finish(): VoxelImage } {
  const { size, dimension, phases } = geometry;
  const total = counts[0] * counts[1] * counts[2];
  const spacing = size.map((side, axis) => side / counts[axis]);
  const placed = placedShapes(geometry, growth);
  const owner = new Int32Array(total).fill(-1);
  const depth = new Float32Array(total);
  const x = [0, 0, 0];
  placed.forEach((copy, number) => {
    const { shape, shift } = copy;
    forEachCell(copy, size, counts, 0, (voxel, i, j, k) => {
      x[0] = (i + 0.5) * spacing[0] - shift[0];
      x[1] = (j + 0.5) * spacing[1] - shift[1];
      x[2] = dimension === 3 ? (k + 0.5) * spacing[2] - shift[2] : 0;
      const level = levelIn(shape, x);
      if (level > growth + 1e-12) return;
      if (
        owner[voxel] >= 0 &&
        placed[owner[voxel]].shape.rank === shape.rank &&
        depth[voxel] <= level
      )
        return;
      owner[voxel] = number;
      depth[voxel] = level;
    });
  });
  const values = owner.map((number) => (number < 0 ? 0 : placed[number].shape.phase));
  const fractions = phases.map(() => 0);
  for (let voxel = 0; voxel < total; voxel++) fractions[values[voxel]] += 1 / total;

  const framesOfVoxels = (): Float64Array => {
    const frames = new Float64Array(9 * total);
    const unturned = identity(3);
    owner.forEach((number, voxel) => {
      const copy = number < 0 ? undefined : placed[number];
      const index = [
        voxel % counts[0],
        Math.floor(voxel / counts[0]) % counts[1],
        Math.floor(voxel / (counts[0] * counts[1])),
      ];
      const centre = index.map((i, axis) => (i + 0.5) * spacing[axis]);
      frames.set(copy?.shape.frameAt?.(minus(centre, copy.shift)) ?? unturned, 9 * voxel);
    });
    return frames;
  };
  const finish = (): VoxelImage => {
    const frames = geometry.shapes.some(({ frameAt }) => frameAt) ? framesOfVoxels() : undefined;
    return { source, shape: counts.slice(0, dimension), values, spacing, names: phases, frames };
  };
  return { fractions, finish };
}
