/** VTK's legacy format, versions 2 to 5.1, in ASCII or binary. */

import type { Mesh } from '../../mesh/mesh';
import { type NumberType, numbersOf, sizeOf } from '../binary';
import type { Raster } from '../images/raster';
import { Scanner } from '../scanner';
import { withPlainAscii } from '../text';
import { type ArrayOptions, type DataArray, meshOfGrid, rasterOfImage } from './dataset';

const numberTypes: ReadonlyMap<string, NumberType> = new Map(
  Object.entries({
    u1: 'unsigned_char vtktypeuint8',
    i1: 'char signed_char vtktypeint8',
    u2: 'unsigned_short vtktypeuint16',
    i2: 'short vtktypeint16',
    u4: 'unsigned_int vtktypeuint32',
    i4: 'int vtkidtype vtktypeint32',
    u8: 'unsigned_long vtktypeuint64',
    i8: 'long vtktypeint64',
    f4: 'float vtktypefloat32',
    f8: 'double vtktypefloat64',
  }).flatMap(([type, names]) =>
    names.split(' ').map((name) => [name, type as NumberType] as const),
  ),
);

const widths: ReadonlyMap<string, number> = new Map(
  Object.entries({
    VECTORS: 3,
    NORMALS: 3,
    TENSORS: 9,
    TENSORS6: 6,
    GLOBAL_IDS: 1,
    PEDIGREE_IDS: 1,
  }),
);

export function readLegacyVtk(
  bytes: Uint8Array,
  file: string,
  options: ArrayOptions = {},
): Mesh | Raster {
  return new LegacyReader(new Scanner(withPlainAscii(bytes), file)).read(options);
}

class LegacyReader {
  private readonly binary: boolean;
  private readonly version: number;
  private readonly grid: Record<'points' | 'connectivity' | 'ends' | 'types', ArrayLike<number>> = {
    points: [],
    connectivity: [],
    ends: [],
    types: [],
  };
  private readonly image = { dimensions: [0, 0, 0], spacing: [1, 1, 1] };
  private readonly data: Record<'cellData' | 'pointData', DataArray[]> = {
    cellData: [],
    pointData: [],
  };
  /** Where attributes go, and how many entries each has. */
  private section: { arrays: DataArray[]; count: number } = { arrays: [], count: 0 };
  private kind: string = '';

  constructor(private readonly scanner: Scanner) {
    this.version = Number(/^#\s*vtk\s+DataFile\s+Version\s+([\d.]+)/i.exec(scanner.line())?.[1]);
    if (!this.version)
      throw scanner.error('this is not a VTK file, which starts with "# vtk DataFile"');
    scanner.line();
    this.binary = scanner.word().toUpperCase() === 'BINARY';
  }

  read(options: ArrayOptions): Mesh | Raster {
    const { scanner, grid, image, data } = this;
    while (scanner.hasMore()) this.readSection(this.words());
    if (this.kind === 'STRUCTURED_POINTS')
      return rasterOfImage({ ...image, ...data }, scanner.file, options);
    if (grid.types.length === 0 || grid.types.length !== grid.ends.length) throw scanner.cutOff();
    return meshOfGrid({ ...grid, ...data }, scanner.file, options);
  }

  private readSection([word, ...rest]: string[]): void {
    const { scanner, grid, image } = this;
    const keyword = word.toUpperCase();
    const count = Number(rest[0]);
    if (keyword === 'DATASET') {
      this.kind = (rest[0] ?? 'none').toUpperCase();
      if (!['UNSTRUCTURED_GRID', 'STRUCTURED_POINTS'].includes(this.kind))
        throw scanner.error(
          `a dataset of type ${this.kind} is not supported`,
          'Convert it to an unstructured grid (in ParaView: Append Datasets)',
        );
    } else if (keyword === 'DIMENSIONS') image.dimensions = [0, 1, 2].map((i) => Number(rest[i]));
    else if (keyword === 'SPACING' || keyword === 'ASPECT_RATIO')
      image.spacing = [0, 1, 2].map((i) => Number(rest[i]));
    else if (keyword === 'POINTS') grid.points = this.values(3 * count, rest[1]);
    else if (keyword === 'CELLS') this.readCells(count, Number(rest[1]));
    else if (keyword === 'CELL_TYPES') grid.types = this.values(count, 'int');
    else if (keyword === 'CELL_DATA') this.section = { arrays: this.data.cellData, count };
    else if (keyword === 'POINT_DATA') this.section = { arrays: this.data.pointData, count };
    else if (keyword === 'METADATA') this.skipMetadata();
    else if (keyword !== 'ORIGIN') this.readAttribute(keyword, rest);
  }

  private readCells(count: number, size: number): void {
    const { grid } = this;
    if (this.version >= 5) {
      grid.ends = this.values(count, this.words()[1]).subarray(1);
      grid.connectivity = this.values(size, this.words()[1]);
      return;
    }
    const list = this.values(size, 'int');
    const ends = new Float64Array(count >= 0 && count <= size ? Math.floor(count) : 0);
    // The lengths are squeezed out of the list, in place.
    for (let cell = 0, at = 0; cell < ends.length; cell++) {
      const length = list[at];
      if (!(length >= 0 && at + length < size))
        throw this.scanner.error('the list of cells is damaged');
      for (let i = 0; i < length; i++) list[at - cell + i] = list[at + 1 + i];
      at += length + 1;
      ends[cell] = at - cell - 1;
    }
    [grid.ends, grid.connectivity] = [ends, list];
  }

  private readAttribute(keyword: string, [name, type, width]: string[]): void {
    const { scanner } = this;
    const { count } = this.section;
    const add = (label: string, components: number, entries: number, of: string): void => {
      const decoded = String(label).replace(/%([\da-f]{2})/gi, (_, code: string) =>
        String.fromCharCode(parseInt(code, 16)),
      );
      this.section.arrays.push({
        name: decoded,
        components,
        values: this.values(components * entries, of),
      });
    };
    const colours = this.binary ? 'unsigned_char' : 'float';
    if (keyword === 'SCALARS') {
      const start = scanner.position;
      if (this.words()[0].toUpperCase() !== 'LOOKUP_TABLE') scanner.position = start;
      add(name, Number(width ?? 1), count, type);
    } else if (keyword === 'FIELD')
      for (let left = Number(type); left > 0;) {
        const [label, components, entries, of] = this.words();
        if (label === 'METADATA') this.skipMetadata();
        else if (left-- && label !== 'NULL_ARRAY')
          add(label, Number(components), Number(entries), of);
      }
    else if (keyword === 'COLOR_SCALARS') {
      // In ASCII, bytes are written as shares of 255.
      const values = Uint8Array.from(this.values(Number(type) * count, colours), (x) =>
        this.binary ? x : Math.round(255 * x),
      );
      this.section.arrays.push({ name, components: Number(type), values });
    } else if (keyword === 'LOOKUP_TABLE') this.values(4 * Number(type), colours);
    else if (keyword === 'TEXTURE_COORDINATES') this.values(Number(type) * count, width);
    else if (widths.has(keyword)) add(name, widths.get(keyword) ?? 0, count, type);
    else
      throw scanner.error(
        `"${keyword.slice(0, 40)}" is no keyword of the format`,
        'If the file was cut off, copy it again',
      );
  }

  private skipMetadata(): void {
    while (this.scanner.line() !== '');
  }

  private words(): string[] {
    if (!this.scanner.hasMore()) throw this.scanner.cutOff();
    return this.scanner.line().split(/\s+/);
  }

  private values(count: number, name: string | undefined): ReturnType<typeof numbersOf> {
    const { scanner } = this;
    const type = numberTypes.get(String(name).toLowerCase());
    if (!type)
      throw scanner.error(`arrays of type "${name ?? ''}" are not supported`, 'Remove the array');
    scanner.count(count);
    return this.binary
      ? numbersOf(scanner.block(count * sizeOf(type)), type, false)
      : scanner.numbers(count);
  }
}
