/** What PNG and TIFF share. x runs along a row, y with the rows' numbers, and z with the pages'. */

import { InputError, messageOf } from '../../base/errors';
import { requireWithin } from '../../base/limits';

/** Before any pixel is unpacked. No lossless method packs more than some thousand times. */
export function checkSize(pixels: number, bits: number, bytes: Uint8Array, file: string): void {
  requireWithin('voxels', pixels, { file });
  requireWithin('unpackedBytes', (pixels * bits) / 8, { file });
  if (!(pixels > 0 && bits > 0 && (pixels * bits) / 8 < 4096 * bytes.length))
    throw new Error('its size is damaged');
}

export function decoding<T>(format: string, file: string, decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`this is no ${format} file that can be read (${messageOf(error)})`, {
      file,
      remedy: 'If it was cut off, copy it again; else save it as plain 8-bit or 16-bit grey',
    });
  }
}

/** Samples of fewer than 8 bits, of which each row starts on a new byte. */
export function unpacked(
  bytes: ArrayLike<number>,
  width: number,
  height: number,
  bits: number,
): Uint8Array {
  const row = Math.ceil((width * bits) / 8);
  return new Uint8Array(width * height).map((_, at) => {
    const bit = (at % width) * bits;
    return (
      (bytes[row * Math.floor(at / width) + (bit >> 3)] >> (8 - bits - (bit & 7))) & (2 ** bits - 1)
    );
  });
}

/** A colour counts by its luma (ITU-R BT.601), and transparency is ignored. */
export function greyOf(samples: ArrayLike<number>, channels: number): ArrayLike<number> {
  if (channels === 1) return samples;
  return new Float32Array(samples.length / channels).map((_, pixel) => {
    const at = pixel * channels;
    if (channels < 3) return samples[at];
    return Math.round(0.299 * samples[at] + 0.587 * samples[at + 1] + 0.114 * samples[at + 2]);
  });
}
