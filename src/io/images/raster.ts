/** Grey values as a file holds them, and how they become phases. */

import * as z from 'zod';
import { InputError } from '../../base/errors';
import { keys } from '../../base/schema';
import type { VoxelImage } from '../../mesh/image';

export interface Raster extends Omit<VoxelImage, 'values'> {
  /** x runs fastest. */
  readonly values: ArrayLike<number>;
}

const range = z.tuple([z.int().min(0), z.int().min(1)]).optional();

export const rasterKeys = {
  threshold: z
    .union([z.number(), z.array(z.number()).min(1)], {
      error: 'must be a number or a list of numbers',
    })
    .optional()
    .describe(
      'Makes grey values below it phase 0, and the others 1; further ones give 2, 3 and so on',
    ),
  crop: keys({ x: range, y: range, z: range })
    .optional()
    .describe('The voxels to keep: the first, counted from 0, and the one after the last'),
};

export type RasterOptions = z.output<z.ZodObject<typeof rasterKeys>>;

export function imageOf(raster: Raster, { threshold, crop = {} }: RasterOptions = {}): VoxelImage {
  const [nx, ny, nz = 1] = raster.shape;
  const ranges = (['x', 'y', 'z'] as const).map((axis, i) => {
    const count = [nx, ny, nz][i];
    const [from, to] = crop[axis] ?? [0, count];
    if (from < to && to <= count) return [from, to];
    throw new InputError(`${raster.source} has ${count} voxels along ${axis}`, {
      path: ['crop', axis],
      remedy: `Give a range within [0, ${count}]`,
    });
  });
  const shape = ranges.map(([from, to]) => to - from);
  const levels = threshold === undefined ? undefined : [threshold].flat();
  const values = new Int32Array(shape[0] * shape[1] * shape[2]);
  const frames = raster.frames && new Float64Array(9 * values.length);
  let at = 0;
  for (let k = ranges[2][0]; k < ranges[2][1]; k++)
    for (let j = ranges[1][0]; j < ranges[1][1]; j++)
      for (let i = ranges[0][0]; i < ranges[0][1]; i++, at++) {
        const voxel = i + nx * (j + ny * k);
        const value = raster.values[voxel];
        if (levels) for (const level of levels) values[at] += +(value >= level);
        else values[at] = value;
        if (levels ? Number.isNaN(value) : values[at] !== value)
          throw new InputError(
            `voxel (${i}, ${j}, ${k}) holds ${value}, which is no phase number`,
            {
              file: raster.source,
              remedy: 'Save whole numbers, or give a threshold for grey values',
            },
          );
        if (raster.frames) frames?.set(raster.frames.subarray(9 * voxel, 9 * voxel + 9), 9 * at);
      }
  return { ...raster, shape: shape.slice(0, raster.shape.length), values, frames };
}

/** Sections, or stacks of them, piled up along z. */
export function stacked(slices: readonly Raster[]): Raster {
  const [first] = slices;
  if (slices.length === 1) return first;
  const [nx, ny] = first.shape;
  const values = new Float32Array(slices.reduce((count, slice) => count + slice.values.length, 0));
  let at = 0;
  slices.forEach((slice, k) => {
    if (slice.shape[0] !== nx || slice.shape[1] !== ny)
      throw new InputError(
        `it has ${slice.shape[0]} × ${slice.shape[1]} pixels, but the first has ${nx} × ${ny}`,
        {
          file: slice.source,
          place: `section ${k + 1}`,
          remedy: 'Save all sections at one size',
        },
      );
    values.set(slice.values, at);
    at += slice.values.length;
  });
  return { source: first.source, shape: [nx, ny, values.length / (nx * ny)], values };
}
