/** Keys that several kinds of geometry share. */

import * as z from 'zod';

const count = z.int().min(1).max(4096);

export const meshingKeys = {
  elements: z
    .enum(['voxels', 'linear', 'quadratic'])
    .optional()
    .describe('Voxels, or triangles and tetrahedra that follow the shapes'),
  resolution: z
    .union([count, z.array(count).min(2).max(3)], {
      error: 'must be a whole number, or one for each axis',
    })
    .optional()
    .describe('Voxels, or cells of the background grid: along x, or along each axis'),
};

export const seedSchema = z.int().default(1).describe('Chooses one of the random arrangements');

export const axisSchema = z.enum(['x', 'y', 'z']);

export function fractionSchema(of: string): z.ZodNumber {
  return z.number().gt(0).lt(1).describe(`The share of the volume that ${of}`);
}
