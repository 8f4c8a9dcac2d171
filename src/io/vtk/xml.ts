/** VTK's XML formats .vtu and .vti: ASCII, base64 or appended, and plain or compressed by zlib. */

import { InputError } from '../../base/errors';
import { requireWithin } from '../../base/limits';
import type { Mesh } from '../../mesh/mesh';
import { isNumberType, type NumberType, numbersOf, sizeOf } from '../binary';
import type { Raster } from '../images/raster';
import { type Inflate, loadInflate } from '../inflate';
import { Scanner } from '../scanner';
import { withPlainAscii } from '../text';
import { type ArrayOptions, type DataArray, meshOfGrid, rasterOfImage } from './dataset';
import { Base64Stream, readTags, type Tag } from './xml-syntax';

export async function readXmlVtk(
  bytes: Uint8Array,
  file: string,
  options: ArrayOptions = {},
): Promise<Mesh | Raster> {
  const scanner = new Scanner(withPlainAscii(bytes), file);
  const tags = readTags(scanner);
  const named = (name: string): Tag[] => tags.filter((tag) => tag.name === name);
  const [root] = named('VTKFile');
  const kind = root?.attributes.get('type');
  if (kind !== 'UnstructuredGrid' && kind !== 'ImageData')
    throw new InputError(
      kind ? `a dataset of type ${kind} is not supported` : 'this is not a VTK XML file',
      { file, remedy: 'Save an unstructured grid or an image' },
    );
  const pieces = named('Piece');
  if (pieces.length !== 1)
    throw new InputError(`it has ${pieces.length} pieces`, {
      file,
      remedy: 'Save it as one (in ParaView: Clean to Grid)',
    });

  const inflate = root.attributes.get('compressor') ? await loadInflate() : undefined;
  const decoder = new Decoder(scanner, root, named('AppendedData')[0], inflate);
  const arraysIn = (parent: string): DataArray[] =>
    named('DataArray')
      .filter((tag) => tag.parent === parent)
      .flatMap((tag) => decoder.arrayOf(tag) ?? []);
  const cellData = arraysIn('CellData');
  const numbersIn = (tag: Tag | undefined, key: string, otherwise: string = ''): number[] =>
    (tag?.attributes.get(key) ?? otherwise).trim().split(/\s+/).map(Number);

  if (kind === 'ImageData') {
    const [image] = named('ImageData');
    if (
      numbersIn(image, 'Direction', '1 0 0 0 1 0 0 0 1').some(
        (value, at) => value !== +(at % 4 === 0),
      )
    )
      throw new InputError('an image that is turned by its Direction is not supported', {
        file,
        remedy: 'Resample it along x, y and z',
      });
    const extent = numbersIn(pieces[0], 'Extent');
    const dimensions = [0, 2, 4].map((at) => extent[at + 1] - extent[at] + 1);
    const pointData = cellData.length > 0 ? [] : arraysIn('PointData');
    return rasterOfImage(
      { dimensions, spacing: numbersIn(image, 'Spacing', '1 1 1'), cellData, pointData },
      file,
      options,
    );
  }
  const cells = arraysIn('Cells');
  const [connectivity, ends, types] = ['connectivity', 'offsets', 'types'].map(
    (name) => cells.find((array) => array.name === name)?.values ?? [],
  );
  const points = arraysIn('Points')[0]?.values ?? [];
  const [[pointCount], [cellCount]] = ['NumberOfPoints', 'NumberOfCells'].map((key) =>
    numbersIn(pieces[0], key),
  );
  if (points.length !== 3 * pointCount || types.length !== cellCount || ends.length !== cellCount)
    throw new InputError('its points or cells are not as many as it declares', {
      file,
      remedy: 'Export the file again',
    });
  return meshOfGrid({ points, connectivity, ends, types, cellData }, file, options);
}

class Decoder {
  private readonly littleEndian: boolean;
  private readonly headerType: NumberType;
  /** Of all arrays so far. Several may point at the same data. */
  private unpackedBytes: number = 0;

  constructor(
    private readonly scanner: Scanner,
    { attributes }: Tag,
    private readonly appended: Tag | undefined,
    private readonly inflate: Inflate | undefined,
  ) {
    this.littleEndian = attributes.get('byte_order') !== 'BigEndian';
    this.headerType = attributes.get('header_type') === 'UInt64' ? 'u8' : 'u4';
    const compressor = attributes.get('compressor') ?? '';
    if (inflate && !/zlib/i.test(compressor))
      throw new InputError(`${compressor} is not supported`, {
        file: scanner.file,
        remedy: 'Save it with ZLib compression, or none',
      });
  }

  /** Undefined for an array of strings or bits. */
  arrayOf({ attributes, content }: Tag): DataArray | undefined {
    const { scanner } = this;
    const [, letter = '', bits] =
      /^([UIF])[A-Za-z]+(\d+)$/.exec(attributes.get('type') ?? '') ?? [];
    const type = `${letter.toLowerCase()}${Number(bits) / 8}`;
    if (!isNumberType(type)) return undefined;
    const array = {
      name: attributes.get('Name') ?? '',
      components: Number(attributes.get('NumberOfComponents') || 1),
    };
    const format = attributes.get('format') ?? 'ascii';
    scanner.position = content;
    if (format === 'ascii') return { ...array, values: scanner.numbersBefore('<') };

    if (format === 'appended') {
      if (!this.appended) throw scanner.cutOff();
      const offset = scanner.count(Number(attributes.get('offset')));
      scanner.position =
        scanner.bytes.indexOf('_'.charCodeAt(0), this.appended.content) + 1 + offset;
    }
    const isRaw = format === 'appended' && this.appended?.attributes.get('encoding') === 'raw';
    const bytes = this.bytesFrom(isRaw ? scanner : new Base64Stream(scanner));
    return { ...array, values: numbersOf(bytes, type, this.littleEndian) };
  }

  private bytesFrom(stream: { block(size: number): Uint8Array }): Uint8Array {
    const { scanner, headerType, littleEndian, inflate } = this;
    const header = (count: number): number[] =>
      Array.from(numbersOf(stream.block(count * sizeOf(headerType)), headerType, littleEndian));
    const counted = (size: number): number => {
      requireWithin('unpackedBytes', (this.unpackedBytes += size), scanner);
      return size;
    };
    if (!inflate) return stream.block(counted(scanner.count(header(1)[0])));
    const [count, blockSize, lastSize] = header(3);
    const damaged = (): InputError => scanner.error('compressed data are damaged');
    const sizes = header(count);
    const size = counted(count && (count - 1) * blockSize + (lastSize || blockSize));
    // Deflate packs no more than about a thousandfold.
    if (!(size >= 0 && size < 2000 * scanner.bytes.length)) throw damaged();
    const bytes = new Uint8Array(size);
    let filled = 0;
    for (const packed of sizes.map((length) => stream.block(length)))
      try {
        filled += inflate(packed, bytes.subarray(filled));
      } catch {
        throw damaged();
      }
    return bytes.subarray(0, filled);
  }
}
