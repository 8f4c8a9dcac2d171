/** Both fill `out` and tell how far. The TIFF library's own do not, and its LZW can loop forever. */

const [clear, end, firstFree, tableSize] = [256, 257, 258, 4096];

/** Each entry of the table is a stretch of the output so far. */
export function unpackLzw(packed: Uint8Array, out: Uint8Array): number {
  const [starts, lengths] = [new Uint32Array(tableSize), new Uint32Array(tableSize)];
  let [filled, bit, next] = [0, 0, firstFree];
  while (filled < out.length) {
    // TIFF widens its codes one entry early.
    const width = Math.min(12, 32 - Math.clz32(next));
    if (bit + width > 8 * packed.length) break;
    const at = Math.floor(bit / 8);
    const window = (packed[at] << 16) | (packed[at + 1] << 8) | packed[at + 2];
    const code = (window >> (24 - width - (bit % 8))) & ((1 << width) - 1);
    bit += width;
    if (code === end) break;
    if (code === clear) {
      next = firstFree;
      continue;
    }
    if (code >= next) throw new Error('its compressed pixels are damaged');
    const length = code < clear ? 1 : lengths[code];
    if (code < clear) out[filled] = code;
    else for (let i = 0, from = starts[code]; i < length; i++) out[filled + i] = out[from + i];
    // The new entry ends with the first byte of whatever comes next.
    if (next < tableSize) {
      starts[next] = filled;
      lengths[next++] = length + 1;
    }
    filled += length;
  }
  return Math.min(filled, out.length);
}

export function unpackBits(packed: Uint8Array, out: Uint8Array): number {
  let filled = 0;
  for (let at = 0; at + 1 < packed.length && filled < out.length;) {
    const head = packed[at++];
    if (head > 128) out.fill(packed[at++], filled, (filled += 257 - head));
    else if (head < 128)
      for (let left = head + 1; left > 0 && at < packed.length; left--)
        out[filled++] = packed[at++];
  }
  return Math.min(filled, out.length);
}
