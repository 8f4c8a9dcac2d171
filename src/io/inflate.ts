/** Decompression that stops where the data outgrow their declared size, and checks their sum. */

import { holdsWord } from './binary';

/** Fills `out` from a zlib stream, and tells how far. Throws a plain Error for damaged data. */
export type Inflate = (packed: Uint8Array, out: Uint8Array) => number;

/** Deflate packs a thousandfold at most, so this bounds what one step can make. */
const stepBytes = 2 ** 15;

function adler32(bytes: Uint8Array): number {
  let [low, high] = [1, 0];
  for (let at = 0; at < bytes.length; low %= 65521, high %= 65521)
    for (const end = Math.min(at + 2000, bytes.length); at < end; at++) high += low += bytes[at];
  return 65536 * high + low;
}

/** The library is loaded only for a file that needs it. */
export async function loadInflate(): Promise<Inflate> {
  const { Unzlib } = await import('fflate');
  return (packed, out) => {
    let filled = 0;
    const stream = new Unzlib((piece) => {
      if (filled + piece.length > out.length) throw new Error('it holds more than it declares');
      out.set(piece, filled);
      filled += piece.length;
    });
    for (let at = 0; at < packed.length; at += stepBytes)
      stream.push(packed.subarray(at, at + stepBytes), at + stepBytes >= packed.length);
    // Some writers pad a stream after its sum.
    if (holdsWord(packed, adler32(out.subarray(0, filled)))) return filled;
    throw new Error('its checksum is wrong');
  };
}
