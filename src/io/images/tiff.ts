/**
 * TIFF stacks. The library trusts the counts and links of a file, and takes missing pixels for
 * zeros. So the directories are read here, and it is given one strip or tile at a time.
 */

import type * as Tiff from 'utif2';
import { isNumberType, type NumberType, numbersOf, sizeOf, viewOf } from '../binary';
import { type Inflate, loadInflate } from '../inflate';
import { checkSize, decoding, greyOf, unpacked } from './pictures';
import { type Raster, stacked } from './raster';
import { unpackBits, unpackLzw } from './tiff-codecs';

const tagNumbers = {
  subfileType: 254,
  width: 256,
  height: 257,
  bits: 258,
  compression: 259,
  fillOrder: 266,
  description: 270,
  stripStarts: 273,
  channels: 277,
  stripHeight: 278,
  stripLengths: 279,
  planar: 284,
  faxOptions: 292,
  predictor: 317,
  tileWidth: 322,
  tileHeight: 323,
  tileStarts: 324,
  tileLengths: 325,
  format: 339,
};

type TagName = keyof typeof tagNumbers;

const tagTypes: Partial<Record<number, NumberType>> = { 1: 'u1', 2: 'u1', 3: 'u2', 4: 'u4' };
/** The library is left with these: no compression, and the CCITT kinds. */
const [plain, fax] = [1, [2, 3, 4]];

class Page {
  readonly littleEndian: boolean;
  /** Where the next page starts, or 0. */
  readonly next: number;
  private readonly entries = new Map<number, number>();

  constructor(
    readonly bytes: Uint8Array,
    start: number,
  ) {
    const view = viewOf(bytes);
    this.littleEndian = bytes[0] === 73;
    const end = start + 2 + 12 * view.getUint16(start, this.littleEndian);
    for (let at = start + 2; at < end; at += 12)
      this.entries.set(view.getUint16(at, this.littleEndian), at);
    this.next = view.getUint32(end, this.littleEndian);
  }

  get size(): number {
    return 12 * this.entries.size + 6;
  }

  get pixelBits(): number {
    return this.value('bits') * this.value('channels');
  }

  values(name: TagName): ArrayLike<number> {
    const { bytes, littleEndian } = this;
    const [view, at] = [viewOf(bytes), this.entries.get(tagNumbers[name])];
    if (at === undefined) return [];
    const type = tagTypes[view.getUint16(at + 2, littleEndian)];
    const size = view.getUint32(at + 4, littleEndian) * sizeOf(type ?? 'u1');
    const start = size > 4 ? view.getUint32(at + 8, littleEndian) : at + 8;
    if (!type || start + size > bytes.length) throw new Error('a tag is damaged');
    return numbersOf(bytes.subarray(start, start + size), type, littleEndian);
  }

  value(name: TagName, otherwise: number = 1): number {
    return this.values(name)[0] ?? otherwise;
  }
}

function pagesOf(bytes: Uint8Array): Page[] {
  if (!['73,73,42,0', '77,77,0,42'].includes(bytes.subarray(0, 4).join()))
    throw new Error('it is a BigTIFF, or no TIFF');
  const pages: Page[] = [];
  let room = bytes.length;
  for (let at = viewOf(bytes).getUint32(4, bytes[0] === 73); at !== 0;) {
    const page = new Page(bytes, at);
    if ((room -= page.size) < 0) throw new Error('its pages form a loop');
    if ((page.value('subfileType', 0) & 1) === 0) pages.push(page);
    at = page.next;
  }
  const description = new TextDecoder().decode(
    Uint8Array.from(pages[0]?.values('description') ?? []),
  );
  if (pages.length < Math.max(1, Number(/^images=(\d+)/m.exec(description)?.[1] ?? 1)))
    throw new Error('pages are missing');
  return pages;
}

interface Codecs {
  /** By compression. Lossy ones would blur the phases. */
  readonly unpackers: Partial<Record<number, Inflate>>;
  readonly tiff: Pick<typeof Tiff, 'decodeImage'>;
}

export async function readTiff(bytes: Uint8Array, file: string): Promise<Raster> {
  const [{ default: tiff }, inflate] = await Promise.all([import('utif2'), loadInflate()]);
  return decoding('TIFF', file, () => {
    const pages = pagesOf(bytes);
    let pixels = 0;
    for (const page of pages) {
      pixels += page.value('width', NaN) * page.value('height', NaN) || 0;
      checkSize(pixels, page.pixelBits, bytes, file);
    }
    const unpackers = { 5: unpackLzw, 8: inflate, 32946: inflate, 32773: unpackBits };
    return stacked(pages.map((page) => rasterOf(page, file, { tiff, unpackers })));
  });
}

function rasterOf(page: Page, file: string, codecs: Codecs): Raster {
  const names = ['width', 'height', 'bits', 'channels', 'predictor'] as const;
  const [width, height, bits, channels, predictor] = names.map((name) => page.value(name));
  const predictable = predictor === 1 || (predictor === 2 && (bits === 8 || bits === 16));
  const interleaved = page.value('planar') === 1 || channels === 1;
  const compression = page.value('compression');
  const isKnown =
    fax.includes(compression) ||
    ((compression === plain || compression in codecs.unpackers) && page.value('fillOrder') === 1);
  if (!isKnown || !predictable || !interleaved)
    throw new Error('its compression or layout is not supported');
  const data = pixelsOf(page, file, codecs);
  const raster = { source: file, shape: [width, height] };
  if ([1, 2, 4].includes(bits) && channels === 1)
    return { ...raster, values: unpacked(data, width, height, bits) };
  const type = `${'uif'[page.value('format') - 1]}${bits / 8}`;
  if (!isNumberType(type)) throw new Error(`it has ${bits} bits a sample`);
  // The library puts 16-bit samples into little-endian order, and leaves wider ones as they are.
  const samples = numbersOf(data, type, bits === 16 || page.littleEndian);
  return { ...raster, values: greyOf(samples, channels) };
}

/** A strip is a tile as wide as the page. */
function pixelsOf(page: Page, file: string, codecs: Codecs): Uint8Array {
  const [width, height] = [page.value('width', 0), page.value('height', 0)];
  const kind = page.value('tileWidth', 0) > 0 ? 'tile' : 'strip';
  const tileWidth = kind === 'tile' ? page.value('tileWidth') : width;
  const tileHeight = page.value(`${kind}Height`, height);
  const [starts, lengths] = [page.values(`${kind}Starts`), page.values(`${kind}Lengths`)];
  const [row, tileRow] = [width, tileWidth].map((count) => Math.ceil((count * page.pixelBits) / 8));
  const across = Math.ceil(width / tileWidth);
  const count = across * Math.ceil(height / tileHeight);
  if (!(count > 0 && starts.length >= count)) throw new Error('its pixels are missing');
  if (kind === 'tile') checkSize(count * tileWidth * tileHeight, page.pixelBits, page.bytes, file);

  const data = new Uint8Array(row * height);
  for (let i = 0; i < count; i++) {
    const [left, top] = [(i % across) * tileRow, Math.floor(i / across) * tileHeight];
    const rows = Math.min(tileHeight, height - top);
    const end = starts[i] + (lengths[i] ?? rows * tileRow);
    if (end > page.bytes.length) throw new Error('its pixels are missing');
    const packed = page.bytes.subarray(starts[i], end);
    // The last strip may be filled up like a tile.
    const most = (kind === 'tile' ? tileHeight : Math.min(tileHeight, height)) * tileRow;
    const tile = decoded(page, packed, { width: tileWidth, rows, most }, codecs);
    for (let y = 0; y < rows; y++) {
      const from = y * tileRow;
      data.set(tile.subarray(from, from + Math.min(tileRow, row - left)), (top + y) * row + left);
    }
  }
  return data;
}

function decoded(
  page: Page,
  packed: Uint8Array,
  { width, rows, most }: Record<'width' | 'rows' | 'most', number>,
  { tiff, unpackers }: Codecs,
): Uint8Array {
  let compression = page.value('compression');
  const unpack = unpackers[compression];
  if (unpack) {
    const out = new Uint8Array(most);
    [packed, compression] = [out.subarray(0, unpack(packed, out)), plain];
  }
  const size = rows * Math.ceil((width * page.pixelBits) / 8);
  if (packed.length < (compression === plain ? size : 1)) throw new Error('its pixels are missing');

  // The library learns the byte order from the start of its buffer.
  const buffer = new Uint8Array(2 + packed.length).fill(page.bytes[0], 0, 2);
  buffer.set(packed, 2);
  const own = { width, height: rows, compression, stripStarts: 2, stripLengths: packed.length };
  const kept = (['bits', 'channels', 'fillOrder', 'predictor'] as const).map(
    (name) => [name, page.value(name)] as const,
  );
  const tags = [...Object.entries(own), ...kept, ['faxOptions', page.value('faxOptions', 0)]];
  const image = Object.fromEntries(
    tags.map(([name, value]) => [`t${tagNumbers[name as TagName]}`, [value]]),
  ) as Tiff.IFD;
  tiff.decodeImage(buffer.buffer, image);
  return image.data;
}
