/** VTK's XML formats: unstructured grids with raw appended data, and ParaView's time series. */

import { elementShapes, type ElementType } from '../../core/elements';
import type { Field, MeshFields } from '../../mesh/fields';
import { elementCount, type Mesh, nodeCount } from '../../mesh/mesh';

/** VTK numbers the nodes of all of these as we do. */
const cellTypes: Readonly<Record<ElementType, number>> = {
  tri3: 5,
  tri6: 22,
  quad4: 9,
  quad8: 23,
  tet4: 10,
  tet10: 24,
  hex8: 12,
  hex20: 25,
  wedge6: 13,
  wedge15: 26,
};

type DataArray = Float64Array | Float32Array | Int32Array | Uint8Array;

function quoted(text: string): string {
  const printable = text.replace(/\p{Cc}/gu, ' ');
  return `"${printable.replace(/[<>&"]/g, (character) => `&#${character.charCodeAt(0)};`)}"`;
}

/** ParaView takes six components as a tensor in the order 11, 22, 33, 12, 23, 13. */
function inVtkOrder(field: Field): Field {
  if (field.components.length !== 6 || !field.components[4].endsWith('13')) return field;
  const from = (i: number): number => i + (i % 6 === 4 ? 1 : i % 6 === 5 ? -1 : 0);
  return {
    name: field.name,
    components: field.components.map((_, i) => field.components[from(i)]),
    values: field.values.map((_, i) => field.values[from(i)]),
  };
}

function cellArrays(mesh: Mesh): Record<string, DataArray> {
  const connectivity = new Int32Array(mesh.blocks.reduce((n, { nodes }) => n + nodes.length, 0));
  const offsets = new Int32Array(elementCount(mesh));
  const types = new Uint8Array(offsets.length);
  let [element, end] = [0, 0];
  for (const { type, nodes } of mesh.blocks) {
    connectivity.set(nodes, end);
    for (const last = end + nodes.length; end < last; element++) {
      offsets[element] = end += elementShapes[type].nodes;
      types[element] = cellTypes[type];
    }
  }
  return { connectivity, offsets, types };
}

export function writeVtu({ mesh, nodal, elemental }: MeshFields): Uint8Array {
  const chunks: Uint8Array[] = [];
  let offset = 0;
  const declare = (name: string, data: DataArray, components: readonly string[] = []): string => {
    const type = data[Symbol.toStringTag].replace('Array', '').replace('Uint', 'UInt');
    const names = components.map((text, i) => ` ComponentName${i}=${quoted(text)}`).join('');
    const width = components.length > 0 ? ` NumberOfComponents="${components.length}"` : '';
    const tag = `<DataArray type="${type}" Name=${quoted(name)}${width}${names} format="appended" offset="${offset}"/>`;
    chunks.push(
      new Uint8Array(BigUint64Array.of(BigInt(data.byteLength)).buffer),
      new Uint8Array(data.buffer, data.byteOffset, data.byteLength),
    );
    offset += 8 + data.byteLength;
    return tag;
  };
  const declareFields = (fields: readonly Field[]): string[] =>
    fields.map(inVtkOrder).map(({ name, values, components }) => declare(name, values, components));

  const head = [
    '<?xml version="1.0"?>',
    '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">',
    `<UnstructuredGrid><Piece NumberOfPoints="${nodeCount(mesh)}" NumberOfCells="${elementCount(mesh)}">`,
    `<Points>${declare('Points', mesh.coordinates, ['x', 'y', 'z'])}</Points>`,
    '<Cells>',
    ...Object.entries(cellArrays(mesh)).map(([name, data]) => declare(name, data)),
    '</Cells><PointData>',
    ...declareFields(nodal),
    '</PointData><CellData>',
    ...declareFields(elemental),
    '</CellData></Piece></UnstructuredGrid>',
    '<AppendedData encoding="raw">_',
  ].join('\n');
  const encoder = new TextEncoder();
  const parts = [
    encoder.encode(head),
    ...chunks,
    encoder.encode('\n</AppendedData>\n</VTKFile>\n'),
  ];
  const file = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  let at = 0;
  for (const part of parts) {
    file.set(part, at);
    at += part.length;
  }
  return file;
}

export function writePvd(frames: readonly { time: number; file: string }[]): string {
  return [
    '<?xml version="1.0"?>',
    '<VTKFile type="Collection" version="1.0"><Collection>',
    ...frames.map(({ time, file }) => `<DataSet timestep="${time}" file=${quoted(file)}/>`),
    '</Collection></VTKFile>\n',
  ].join('\n');
}
