import type { VoxelImage } from '../mesh/image';

/** NumPy's .npy format, version 1, in Fortran order: axis 0 is x, and runs fastest. */
export function writeNpy({ shape, values }: VoxelImage): Uint8Array {
  const header = `{'descr': '<i4', 'fortran_order': True, 'shape': (${shape.join(', ')}), }`;
  const bytes = new Uint8Array(128 + values.byteLength);
  bytes.set(Array.from(`\x93NUMPY\x01\x00\x76\x00${header.padEnd(117)}\n`, (c) => c.charCodeAt(0)));
  bytes.set(new Uint8Array(values.buffer, values.byteOffset, values.byteLength), 128);
  return bytes;
}
