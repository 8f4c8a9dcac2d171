/** NumPy's .npy format. Axis 0 of the array is x. */

import { InputError } from '../base/errors';
import type { VoxelImage } from '../mesh/image';

type ReadValue = (view: DataView, at: number, littleEndian: boolean) => number;

const valueReaders: Partial<Record<string, ReadValue>> = {
  b1: (view, at) => view.getUint8(at),
  u1: (view, at) => view.getUint8(at),
  i1: (view, at) => view.getInt8(at),
  u2: (view, at, little) => view.getUint16(at, little),
  i2: (view, at, little) => view.getInt16(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  f4: (view, at, little) => view.getFloat32(at, little),
  f8: (view, at, little) => view.getFloat64(at, little),
};

export function readNpy(bytes: Uint8Array, file: string): VoxelImage {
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
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const start = bytes[6] === 1 ? 10 + view.getUint16(8, true) : 12 + view.getUint32(8, true);
  if (start > bytes.length) throw cutOff();
  const header = text(8, start);

  const [, byteOrder, type = ''] = /['"]descr['"]\s*:\s*['"]([<>|=])(\w\d)['"]/.exec(header) ?? [];
  const readValue = valueReaders[type];
  if (!readValue) throw fail('the array does not hold plain numbers', asIntegers);
  const sides = /['"]shape['"]\s*:\s*\(([^)]*)\)/.exec(header)?.[1] ?? '';
  const shape = (sides.match(/\d+/g) ?? []).map(Number);
  if (shape.length < 2 || shape.length > 3 || shape.includes(0))
    throw fail(`an array of shape (${sides}) is not an image`, asIntegers);

  const [nx, ny, nz = 1] = shape;
  const size = Number(type[1]);
  if (start + nx * ny * nz * size > bytes.length) throw cutOff();
  const fortranOrder = /['"]fortran_order['"]\s*:\s*True/.test(header);
  const [dx, dy, dz] = fortranOrder ? [1, nx, nx * ny] : [ny * nz, nz, 1];

  const values = new Int32Array(nx * ny * nz);
  for (let k = 0, at = 0; k < nz; k++)
    for (let j = 0; j < ny; j++)
      for (let i = 0; i < nx; i++, at++) {
        const value = readValue(view, start + (i * dx + j * dy + k * dz) * size, byteOrder !== '>');
        values[at] = value;
        if (values[at] !== value)
          throw fail(
            `voxel (${i}, ${j}, ${k}) holds ${value}, which is no phase number`,
            asIntegers,
          );
      }
  return { source: file, shape, values };
}
