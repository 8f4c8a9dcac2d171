/** Arrays of numbers in binary. A type is a letter and a size in bytes, as NumPy writes it. */

export type NumberArray = Exclude<
  InstanceType<(typeof arrays)[keyof typeof arrays]>,
  BigInt64Array | BigUint64Array
>;

const arrays = {
  u1: Uint8Array,
  i1: Int8Array,
  u2: Uint16Array,
  i2: Int16Array,
  u4: Uint32Array,
  i4: Int32Array,
  u8: BigUint64Array,
  i8: BigInt64Array,
  f4: Float32Array,
  f8: Float64Array,
};

export type NumberType = keyof typeof arrays;

export function isNumberType(type: string): type is NumberType {
  return Object.hasOwn(arrays, type);
}

export function sizeOf(type: NumberType): number {
  return Number(type[1]);
}

/** A copy, as the bytes need not be aligned. All of our targets are little-endian. */
export function numbersOf(bytes: Uint8Array, type: NumberType, littleEndian: boolean): NumberArray {
  const size = sizeOf(type);
  const copy = new Uint8Array(bytes.length - (bytes.length % size));
  if (littleEndian) copy.set(bytes.subarray(0, copy.length));
  else for (let at = 0; at < copy.length; at++) copy[at] = bytes[at ^ (size - 1)];
  if (type !== 'i8' && type !== 'u8') return new arrays[type](copy.buffer);
  const [low, high] = [new Uint32Array(copy.buffer), new Int32Array(copy.buffer)];
  return new Float64Array(copy.length / 8).map((_, i) => low[2 * i] + 2 ** 32 * high[2 * i + 1]);
}

export function viewOf({ buffer, byteOffset, byteLength }: Uint8Array): DataView {
  return new DataView(buffer, byteOffset, byteLength);
}

export function joined(pieces: readonly Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(pieces.reduce((size, piece) => size + piece.length, 0));
  let at = 0;
  for (const piece of pieces) bytes.set(piece, (at += piece.length) - piece.length);
  return bytes;
}

/** Whether four bytes in a row make this big-endian number. The search starts at the end, where checksums are. */
export function holdsWord(bytes: Uint8Array, word: number): boolean {
  const view = viewOf(bytes);
  for (let at = bytes.length - 4; at >= 0; at--) if (view.getUint32(at) === word) return true;
  return false;
}
