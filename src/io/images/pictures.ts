/** PNG sections and TIFF stacks. x runs along a row, y with the rows' numbers, and z with the pages'. */

import type * as Tiff from 'utif2';
import { InputError, messageOf } from '../../base/errors';
import { isNumberType, numbersOf } from '../binary';
import { type Raster, stacked } from './raster';

function decoding<T>(format: string, file: string, decode: () => T): T {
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
function unpacked(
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
function greyOf(samples: ArrayLike<number>, channels: number): ArrayLike<number> {
  if (channels === 1) return samples;
  return new Float32Array(samples.length / channels).map((_, pixel) => {
    const at = pixel * channels;
    if (channels < 3) return samples[at];
    return Math.round(0.299 * samples[at] + 0.587 * samples[at + 1] + 0.114 * samples[at + 2]);
  });
}

/** A pixel of a palette keeps its index, unless the palette is grey. */
export async function readPng(bytes: Uint8Array, file: string): Promise<Raster> {
  const { decode: decodePng } = await import('fast-png');
  const { width, height, data, depth, channels, palette } = decoding('PNG', file, () =>
    decodePng(bytes, { checkCrc: true }),
  );
  let values = depth < 8 ? unpacked(data, width, height, depth) : greyOf(data, channels);
  if (palette?.every(([r, g, b]) => r === g && g === b))
    values = Uint8Array.from(values, (index) => palette[index]?.[0] ?? 0);
  return { source: file, shape: [width, height], values };
}

/** None, the CCITT kinds, LZW, Deflate twice, and PackBits. Lossy ones would blur the phases. */
const tiffCompressions = [1, 2, 3, 4, 5, 8, 32946, 32773];

export async function readTiff(bytes: Uint8Array, file: string): Promise<Raster> {
  const { default: tiff } = await import('utif2');
  return decoding('TIFF', file, () => {
    if (!['73,73,42,0', '77,77,0,42'].includes(bytes.subarray(0, 4).join()))
      throw new Error('it is a BigTIFF, or no TIFF');
    const { buffer } = new Uint8Array(bytes);
    checkDirectories(new DataView(buffer));
    const pages = tiff.decode(buffer).filter((page) => (tagsOf(page, 254)[0] & 1) === 0);
    const description = String(pages[0] ? tagsOf(pages[0], 270) : '');
    if (pages.length < Number(/^images=(\d+)/m.exec(description)?.[1] ?? 1))
      throw new Error('pages are missing');
    return stacked(
      pages.map((page) => pageOf(buffer, page, file, (part) => tiff.decodeImage(buffer, part))),
    );
  });
}

/** The library trusts the counts and links of a file, and would not return from a damaged one. */
function checkDirectories(view: DataView): void {
  const little = view.getUint8(0) === 73;
  const seen = new Set<number>();
  for (let at = view.getUint32(4, little); at !== 0; at = view.getUint32(at, little)) {
    if (seen.has(at)) throw new Error('its pages form a loop');
    seen.add(at);
    const end = at + 2 + 12 * view.getUint16(at, little);
    for (at += 2; at < end; at += 12)
      if (view.getUint32(at + 4, little) > view.byteLength) throw new Error('a tag is damaged');
  }
}

function tagsOf(page: Tiff.IFD, tag: number): number[] {
  return (page[`t${tag}`] as number[] | undefined) ?? [];
}

function pageOf(
  buffer: ArrayBuffer,
  page: Tiff.IFD,
  file: string,
  decode: (page: Tiff.IFD) => void,
): Raster {
  const [
    [bits = 1],
    [compression = 1],
    [channels = 1],
    [planar = 1],
    [predictor = 1],
    [format = 1],
  ] = [258, 259, 277, 284, 317, 339].map((tag) => tagsOf(page, tag));
  const [starts, lengths] = [
    [273, 324],
    [279, 325],
  ].map((tags) => tags.flatMap((tag) => tagsOf(page, tag)));
  if (
    starts.length === 0 ||
    starts.some((start, i) => !(start + (lengths[i] ?? 0) <= buffer.byteLength))
  )
    throw new Error('its pixels are missing');
  const type = `${'uif'[format - 1]}${bits / 8}`;
  const predictable = predictor === 1 || (predictor === 2 && (bits === 8 || bits === 16));
  if (!tiffCompressions.includes(compression) || !predictable || (planar !== 1 && channels > 1))
    throw new Error('its compression or layout is not supported');
  const [[width], [height]] = [256, 257].map((tag) => tagsOf(page, tag));
  // No lossless method packs a byte's worth more than some thousand times.
  if (!(width * height * bits * channels < 8 * 4096 * buffer.byteLength))
    throw new Error('its size is damaged');
  const data = pixelsOf(page, bits * channels, decode);
  const raster = { source: file, shape: [width, height] };
  if (bits < 8 && channels === 1) return { ...raster, values: unpacked(data, width, height, bits) };
  if (!isNumberType(type)) throw new Error(`it has ${bits} bits a sample`);
  // The library puts 16-bit samples into little-endian order, and leaves wider ones as they are.
  const littleEndian = bits === 16 || new Uint8Array(buffer)[0] === 73;
  return { ...raster, values: greyOf(numbersOf(data, type, littleEndian), channels) };
}

/** Tiles go to the library as images of their own, since it prints to the console for a tiled one. */
function pixelsOf(page: Tiff.IFD, bits: number, decode: (page: Tiff.IFD) => void): Uint8Array {
  const [[width], [height], [tileWidth], [tileHeight], starts, lengths] = [
    256, 257, 322, 323, 324, 325,
  ].map((tag) => tagsOf(page, tag));
  if (!tileWidth) {
    decode(page);
    return page.data;
  }
  const [row, tileRow] = [width, tileWidth].map((pixels) => Math.ceil((pixels * bits) / 8));
  const across = Math.ceil(width / tileWidth);
  const data = new Uint8Array(row * height);
  starts.forEach((start, i) => {
    const strip = {
      t256: [tileWidth],
      t257: [tileHeight],
      t278: [tileHeight],
      t273: [start],
      t279: [lengths[i]],
    };
    const tile: Tiff.IFD = { ...page, ...strip };
    delete tile.t322;
    decode(tile);
    const [left, top] = [(i % across) * tileRow, Math.floor(i / across) * tileHeight];
    for (let y = 0; y < Math.min(tileHeight, height - top); y++)
      data.set(
        tile.data.subarray(y * tileRow, y * tileRow + Math.min(tileRow, row - left)),
        (top + y) * row + left,
      );
  });
  return data;
}
