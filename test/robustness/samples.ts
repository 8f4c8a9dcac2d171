/** A small file of each format, made here so that the repository holds no binaries. */

import { crc32 } from 'node:zlib';
import { encode } from 'fast-png';
import { zipSync, zlibSync } from 'fflate';
import { npyBytes } from '../support/npy';

const lines = (rows: unknown[][], gap = ' ') => rows.map((row) => `${row.join(gap)}\n`).join('');
const numbered = (rows: number[][]) => rows.map((row, i) => [i + 1, ...row]);
export const bytesOf = (...parts: (string | ArrayBufferView)[]) =>
  Buffer.concat(
    parts.map((part) =>
      typeof part === 'string'
        ? Buffer.from(part, 'latin1')
        : Buffer.from(part.buffer, part.byteOffset, part.byteLength),
    ),
  );

/** Two cubes, one on the other, in the groups 1 and 2. */
const points = [0, 1, 2].flatMap((z) => [0, 1, 3, 2].map((bits) => [bits & 1, bits >> 1, z]));
const cubes = [0, 4].map((first) => Array.from({ length: 8 }, (_, i) => first + i));
const fromOne = cubes.map((cube) => cube.map((node) => node + 1));

const abaqus = `*Heading\n*Part, name=P\n*Node\n${lines(numbered(points), ', ')}*Include, input=elements.inp
*Elset, elset=A, generate\n1, 1, 1\n*Elset, elset=B\n2\n*Elset, elset=both\nA, B\n*Nset, nset=N, elset=A
*Orientation, name=O\n1, 0, 0, 0, 1, 0\n3, 30\n*Orientation, name=C, system=cylindrical\n5, 5, 0, 5, 5, 1
*Distribution, name=D, location=element, table=T\n, 1, 0, 0, 0, 1, 0\n1, 0, 1, 0, 0, 0, 1\n*Orientation, name=E\nD
*Solid Section, elset=both, material=soft, orientation=O\n*Solid Section, elset=A, material=soft, orientation=E
*Solid Section, elset=B, material=hard, orientation=C\n,\n*End Part\n*Assembly, name=A
*Instance, name=I, part=P\n1, 2, 3\n0, 0, 0, 0, 0, 1, 90\n*End Instance\n*Nset, nset=top, instance=I\n9, 10, 11, 12
*Surface, type=element, name=S\nI.B, S2\n*End Assembly
*Material, name=soft\n*Elastic\n3000, 0.35\n*Plastic\n30, 0\n40, 0.1\n*Expansion\n1e-5\n*Conductivity\n0.2\n*Density\n1\n*Specific Heat\n2
*Material, name=hard\n*Elastic, type=engineering constants\n9, 8, 7, 0.1, 0.2, 0.3, 3, 2\n1\n*Expansion, type=ortho\n1, 2, 3\n`;

export const includedElements = `*Element, type=C3D8\n${lines(numbered(fromOne), ', ')}`;

const gmsh2 = `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n3 1 "a"\n$EndPhysicalNames
$Nodes\n12\n${lines(numbered(points))}$EndNodes\n$Elements\n3
${lines(fromOne.map((cube, i) => [i + 1, 5, 2, i + 1, 1, ...cube]))}3 3 2 7 1 1 2 3 4\n$EndElements\n`;

const gmsh4 = `$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Entities\n0 0 0 2\n1 0 0 0 1 1 1 1 1 0\n2 0 0 1 1 1 2 1 2 0
$EndEntities\n$Nodes\n1 12 1 12\n3 1 0 12\n${lines(points.map((_, i) => [i + 1]))}${lines(points)}$EndNodes
$Elements\n2 2 1 2\n${fromOne.map((cube, i) => `3 ${i + 1} 5 1\n${i + 1} ${cube.join(' ')}\n`).join('')}$EndElements\n`;

const [ints, doubles] = [(...x) => Int32Array.from(x), (...x) => Float64Array.from(x)];
const sizes = (...x: number[]) => BigUint64Array.from(x, BigInt);

const gmsh2Binary = bytesOf(
  ...['$MeshFormat\n2.2 1 8\n', ints(1), '\n$EndMeshFormat\n$Nodes\n12\n'],
  ...points.flatMap((point, i) => [ints(i + 1), doubles(...point)]),
  ...['\n$EndNodes\n$Elements\n2\n', ints(5, 2, 2)],
  ...fromOne.map((cube, i) => ints(i + 1, i + 1, 1, ...cube)),
  '\n$EndElements\n',
);

const gmsh4Binary = bytesOf(
  ...['$MeshFormat\n4.1 1 8\n', ints(1), '\n$EndMeshFormat\n$Nodes\n', sizes(1, 12, 1, 12)],
  ...[ints(3, 1, 0), sizes(12, ...points.map((_, i) => i + 1)), doubles(...points.flat())],
  ...['\n$EndNodes\n$Elements\n', sizes(2, 2, 1, 2)],
  ...fromOne.flatMap((cube, i) => [ints(3, i + 1, 5), sizes(1, i + 1, ...cube)]),
  '\n$EndElements\n',
);

const medit = `MeshVersionFormatted 1\nDimension 3\nVertices\n12\n${lines(points.map((x) => [...x, 0]))}Quadrilaterals
1\n1 2 3 4 7\nHexahedra\n2\n${lines(fromOne.map((cube, i) => [...cube, i + 1]))}End\n`;

const legacyHead = (version: string, form: string, kind = 'UNSTRUCTURED_GRID') =>
  `# vtk DataFile Version ${version}\ntitle\n${form}\nDATASET ${kind}\n`;
const legacy = `${legacyHead('4.2', 'ASCII')}POINTS 12 double\n${lines(points)}CELLS 2 18
${lines(cubes.map((cube) => [8, ...cube]))}CELL_TYPES 2\n12 12\nCELL_DATA 2\nSCALARS phase int 1
LOOKUP_TABLE default\n1 2\nFIELD more 1\nfibre 3 2 float\n1 0 0 0 1 1\n`;
const bigInts = (values: number[]) => bytesOf(ints(...values)).swap32();
const legacyBinary = bytesOf(
  ...[`${legacyHead('5.1', 'BINARY')}POINTS 12 int\n`, bigInts(points.flat())],
  ...['\nCELLS 3 16\nOFFSETS int\n', bigInts([0, 8, 16]), '\nCONNECTIVITY int\n'],
  ...[bigInts(cubes.flat()), '\nCELL_TYPES 2\n', bigInts([12, 12])],
  ...['\nCELL_DATA 2\nSCALARS phase int\nLOOKUP_TABLE default\n', bigInts([1, 2]), '\n'],
);
const legacyImage = `${legacyHead('3.0', 'ASCII', 'STRUCTURED_POINTS')}DIMENSIONS 3 3 2\nSPACING 1 1 2
ORIGIN 0 0 0\nCELL_DATA 4\nSCALARS phase short\n1 2 2 1\n`;

export function vtu(format: 'ascii' | 'binary' | 'appended', pack = (raw: Buffer) => raw) {
  const appended: Buffer[] = [];
  const array = (name: string, values: number[], components = 1) => {
    const raw = bytesOf(ints(...values));
    const packed = zlibSync(pack(raw));
    const block = bytesOf(ints(1, raw.length, raw.length, packed.length), packed);
    const head = `<DataArray type="Int32" Name="${name}" NumberOfComponents="${components}" format="${format}"`;
    const offset = bytesOf(...appended).length;
    appended.push(block);
    if (format === 'appended') return `${head} offset="${offset}"/>\n`;
    const plain = bytesOf(ints(raw.length), raw).toString('base64');
    return `${head}>${format === 'ascii' ? values.join(' ') : plain}</DataArray>\n`;
  };
  const compressor = format === 'appended' ? ' compressor="vtkZLibDataCompressor"' : '';
  const text = `<?xml version="1.0"?>\n<!-- a > b -->\n<VTKFile type="UnstructuredGrid"${compressor}>\n<UnstructuredGrid>
<Piece NumberOfPoints="12" NumberOfCells="2">\n<Points>\n${array('x', points.flat(), 3)}</Points>\n<Cells>
${array('connectivity', cubes.flat())}${array('offsets', [8, 16])}${array('types', [12, 12])}</Cells>
<CellData>\n${array('phase', [1, 2])}</CellData>\n</Piece>\n</UnstructuredGrid>\n`;
  const tail = ['<AppendedData encoding="raw">_', ...appended, '</AppendedData>\n'];
  return bytesOf(text, ...(format === 'appended' ? tail : []), '</VTKFile>\n');
}

const vti = `<VTKFile type="ImageData">\n<ImageData Spacing="1 1 2">\n<Piece Extent="0 2 0 2 0 1">\n<CellData>
<DataArray type="UInt8" Name="phase" format="ascii">1 2 2 1</DataArray>\n</CellData>\n</Piece>\n</ImageData>\n</VTKFile>\n`;

const pixels = Uint8Array.of(1, 2, 2, 1, 1, 2);

/** Two pages of 3 × 2 pixels, which share one strip. */
export function tiff(compression: number, strip: Uint8Array, changes: object = {}) {
  const own = { 256: 3, 257: 2, 258: 8, 259: compression, 273: 8, 278: 2, 279: strip.length };
  const tags = Object.entries({ ...own, ...changes });
  const entries = tags.flatMap(([tag, value]) => [Uint16Array.of(+tag, 4), ints(1, value)]);
  const page = bytesOf(Uint16Array.of(tags.length), ...entries);
  const first = 8 + strip.length;
  return bytesOf('II*\0', ints(first), strip, page, ints(first + page.length + 4), page, ints(0));
}

/** Clear, the pixels, and End, in codes of nine bits. */
const lzw = Uint8Array.from(
  [256, ...pixels, 257]
    .map((code) => code.toString(2).padStart(9, '0'))
    .join('')
    .match(/.{8}/g)!,
  (bits) => parseInt(bits, 2),
);

/** Mends the checksums of a PNG file, so that damage gets past them. */
export function resealed(png: Buffer) {
  for (let at = 8, end; at + 12 <= png.length; at = end + 4) {
    end = at + 8 + png.readUInt32BE(at);
    if (end + 4 <= png.length) png.writeUInt32BE(crc32(png.subarray(at + 4, end)), end);
  }
  return png;
}

/** Each has the groups, or the values, 1 and 2. The deck has materials of its own. */
export const cellFiles: Record<string, string | Uint8Array> = {
  'deck.inp': abaqus,
  'version2.msh': gmsh2,
  'version4.msh': gmsh4,
  'binary2.msh': gmsh2Binary,
  'binary4.msh': gmsh4Binary,
  'medit.mesh': medit,
  'legacy.vtk': legacy,
  'binary.vtk': legacyBinary,
  'image.vtk': legacyImage,
  'ascii.vtu': vtu('ascii'),
  'binary.vtu': vtu('binary'),
  'appended.vtu': vtu('appended'),
  'image.vti': vti,
  'image.npy': npyBytes([2, 2, 2], ([i]) => 1 + i, { type: '<f8' }),
  'image_3x2.raw': pixels,
  'image.png': encode({ width: 3, height: 2, channels: 1, data: pixels }),
  'plain.tif': tiff(1, pixels),
  'deflate.tif': tiff(8, zlibSync(pixels)),
  'lzw.tif': tiff(5, lzw),
  'packbits.tif': tiff(32773, Uint8Array.of(5, ...pixels)),
  'tiled.tif': tiff(1, pixels, { 322: 3, 323: 2, 324: 8, 325: 6 }),
};

const row = (line: number, values: unknown[], type = 'n') =>
  `<row r="${line}">${values.map((value, i) => `<c r="${'ABC'[i]}${line}" t="${type}"><v>${value}</v></c>`).join('\n')}</row>\n`;
export const sheet = row(1, [0, 1, 2], 's') + row(2, [0, 0, 0]) + row(3, [1.5, 0.02, 30]);

export const workbook = (xml: string | Uint8Array = sheet) =>
  zipSync(
    {
      'xl/workbook.xml': bytesOf('<sheets><sheet name="a" r:id="a"/></sheets>'),
      'xl/_rels/workbook.xml.rels': bytesOf('<Relationship Id="a" Target="one.xml"/>'),
      'xl/sharedStrings.xml': bytesOf('<si><t>time</t></si><si><t>e11</t></si><si><t>s11</t></si>'),
      'xl/one.xml': bytesOf(xml),
    },
    { mtime: '2020-01-01', level: 1 },
  );
