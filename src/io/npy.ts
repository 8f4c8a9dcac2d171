/** NumPy's .npy format. Axis 0 of the array is x. */

import { InputError } from '../base/errors';
import { requireWithin } from '../base/limits';
import type { VoxelImage } from '../mesh/image';
import { isNumberType, numbersOf, sizeOf, viewOf } from './binary';
import { imageOf, type Raster } from './images/raster';

export function readNpy(bytes: Uint8Array, file: string): VoxelImage {
  return imageOf(rasterOfNpy(bytes, file));
}

export function rasterOfNpy(bytes: Uint8Array, file: string): Raster {
  const fail = (problem: string, remedy: string): InputError =>
    new InputError(problem, { file, remedy });
  const cutOff = (): InputError =>
    fail('the file ends too early, so it was cut off', 'Copy or save it again');
  const text = (from: number, to: number): string =>
    new TextDecoder().decode(bytes.subarray(from, to));
  const asIntegers = 'Save a 2D or 3D array of phase numbers with numpy.save';

  if (bytes[0] !== 0x93 || text(1, 6) !== 'NUMPY')
    throw fail('this is not a .npy file', asIntegers);
  if (bytes.length < 12) throw cutOff();
  const view = viewOf(bytes);
  const start = bytes[6] === 1 ? 10 + view.getUint16(8, true) : 12 + view.getUint32(8, true);
  if (start > bytes.length) throw cutOff();
  const header = text(8, Math.min(start, 10_000));

  const [, byteOrder, given = ''] = /['"]descr['"]\s*:\s*['"]([<>|=])(\w\d)['"]/.exec(header) ?? [];
  const type = given === 'b1' ? 'u1' : given;
  if (!isNumberType(type)) throw fail('the array does not hold plain numbers', asIntegers);
  const sides = /['"]shape['"]\s*:\s*\(([^)]*)\)/.exec(header)?.[1] ?? '';
  const shape = (sides.match(/\d+/g) ?? []).map(Number);
  if (shape.length < 2 || shape.length > 3 || shape.includes(0))
    throw fail(`an array of shape (${sides}) is not an image`, asIntegers);

  const [nx, ny, nz = 1] = shape;
  requireWithin('voxels', nx * ny * nz, { file });
  const end = start + nx * ny * nz * sizeOf(type);
  if (end > bytes.length) throw cutOff();
  const stored = numbersOf(bytes.subarray(start, end), type, byteOrder !== '>');
  if (/['"]fortran_order['"]\s*:\s*True/.test(header))
    return { source: file, shape, values: stored };
  const values = stored.slice();
  for (let k = 0, at = 0; k < nz; k++)
    for (let j = 0; j < ny; j++)
      for (let i = 0; i < nx; i++) values[at++] = stored[(i * ny + j) * nz + k];
  return { source: file, shape, values };
}
