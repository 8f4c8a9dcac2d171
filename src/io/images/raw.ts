/** Voxels without a header; x runs fastest. */

import * as z from 'zod';
import { InputError } from '../../base/errors';
import { type NumberType, numbersOf, sizeOf } from '../binary';
import type { Raster } from './raster';

export const rawKeys = {
  shape: z
    .array(z.int().min(1))
    .min(2)
    .max(3)
    .optional()
    .describe('The voxels of a .raw file along x, y and z'),
  valueType: z
    .enum(['uint8', 'int8', 'uint16', 'int16', 'uint32', 'int32', 'float32', 'float64'])
    .optional()
    .describe('Of a .raw file; uint8 or uint16 by its size'),
  bigEndian: z.boolean().optional().describe('The byte order of a .raw file'),
};

export type RawOptions = z.output<z.ZodObject<typeof rawKeys>>;

export function readRaw(bytes: Uint8Array, file: string, options: RawOptions = {}): Raster {
  const named = /(\d+)[x×](\d+)(?:[x×](\d+))?[^/\\]*$/i
    .exec(file)
    ?.slice(1)
    .filter(Boolean)
    .map(Number);
  const shape = options.shape ?? named;
  if (!shape || shape.includes(0))
    throw new InputError('a .raw file does not tell its shape', {
      file,
      remedy: 'Give "shape: [nx, ny, nz]", or name it like scan_200x200x50.raw',
    });
  const count = shape.reduce((a, b) => a * b);
  const { valueType = bytes.length === 2 * count ? 'uint16' : 'uint8' } = options;
  const type = `${valueType[0]}${Number(/\d+/.exec(valueType)) / 8}` as NumberType;
  if (bytes.length !== count * sizeOf(type))
    throw new InputError(
      `it has ${bytes.length} bytes, but ${shape.join(' × ')} values of ${valueType} take ${count * sizeOf(type)}`,
      {
        file,
        remedy: 'Correct "shape" or "valueType"; if the file was cut off, copy it again',
      },
    );
  return { source: file, shape, values: numbersOf(bytes, type, !options.bigEndian) };
}
