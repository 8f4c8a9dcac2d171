import { joined, viewOf } from '../binary';
import { type Inflate, loadInflate } from '../inflate';
import { checkSize, decoding, greyOf, unpacked } from './pictures';
import type { Raster } from './raster';

/** A pixel of a palette keeps its index, unless the palette is grey. */
export async function readPng(bytes: Uint8Array, file: string): Promise<Raster> {
  const [{ decode }, inflate] = await Promise.all([import('fast-png'), loadInflate()]);
  const { width, height, data, depth, channels, palette } = decoding('PNG', file, () =>
    decode(checked(bytes, file, inflate), { checkCrc: true }),
  );
  let values = depth < 8 ? unpacked(data, width, height, depth) : greyOf(data, channels);
  if (palette?.every(([r, g, b]) => r === g && g === b))
    values = Uint8Array.from(values, (index) => palette[index]?.[0] ?? 0);
  return { source: file, shape: [width, height], values };
}

/** By colour type. */
const channelCounts = [1, 0, 3, 1, 2, 0, 4];

/** Of each pass of an interlaced image: its first column and row, and its steps along both. */
const adam7 = ['0088', '4088', '0448', '2044', '0224', '1022', '0112'];

/**
 * The chunks that hold the image. The library would unpack any amount, and take missing pixels for
 * zeros, so they are measured first.
 */
function checked(bytes: Uint8Array, file: string, inflate: Inflate): Uint8Array {
  if (bytes.subarray(0, 4).join() !== '137,80,78,71') throw new Error('it is of another format');
  const view = viewOf(bytes);
  const chunks: Record<string, Uint8Array[] | undefined> = {
    IHDR: [],
    PLTE: [],
    IDAT: [],
    IEND: [],
  };
  for (let at = 8; chunks.IEND?.length === 0;) {
    const end = at + 12 + (at + 12 <= bytes.length ? view.getUint32(at) : 0);
    if (end > bytes.length) throw new Error('it ends too early');
    chunks[String.fromCharCode(...bytes.subarray(at + 4, at + 8))]?.push(bytes.subarray(at, end));
    at = end;
  }
  if (chunks.IHDR?.length !== 1) throw new Error('its header is damaged');
  const header = viewOf(chunks.IHDR[0]);
  const [width, height] = [8, 12].map((at) => header.getUint32(at));
  const [depth, colourType, interlaced] = [16, 17, 20].map((at) => header.getUint8(at));
  const bits = depth * channelCounts[colourType];
  checkSize(width * height, bits, bytes, file);
  if (interlaced && depth < 8) throw new Error('it is interlaced, with fewer than 8 bits');

  let size = 0;
  for (const pass of interlaced ? adam7 : ['0011']) {
    const [left, top, across, down] = [...pass].map(Number);
    const [columns, rows] = [(width - left) / across, (height - top) / down].map(Math.ceil);
    if (columns > 0) size += rows * (1 + Math.ceil((columns * bits) / 8));
  }
  const packed = joined((chunks.IDAT ?? []).map((chunk) => chunk.subarray(8, -4)));
  if (inflate(packed, new Uint8Array(size)) < size) throw new Error('pixels are missing');
  return joined([bytes.subarray(0, 8), ...Object.values(chunks).flatMap((all) => all ?? [])]);
}
