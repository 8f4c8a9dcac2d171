/** A fibre direction or an orientation tensor for each element of a section, from a table. */

import { InputError } from '../../base/errors';
import { interpret, type MaterialLibrary, variantOf } from '../../catalogue/library';
import { principalOrientation } from '../../homogenization/mean-field/orientation';
import type { MeanFieldSpec } from '../../homogenization/mean-field/schema';
import { type NumberTable, readNumberTable } from '../../io/number-table';
import { frameAlong } from '../../math/rotation';
import { voigtIndex } from '../../math/voigt';
import { describeElement, type Mesh } from '../../mesh/mesh';

const axisColumns = ['x', 'y', 'z'];
const tensorColumns = ['a11', 'a22', 'a33', 'a12', 'a13', 'a23'];

/** Principal values are rounded to these parts, which hold halves, thirds and twentieths. */
const parts = 60;

/** Elements that differ only in their frames. */
export interface OrientedGroup {
  /** The name of their material. */
  readonly material: string;
  readonly elements: Int32Array;
  readonly frames: Float64Array;
}

/** The row of each element. */
function rowsOf(table: NumberTable, file: string, mesh: Mesh, elements: Int32Array): number[] {
  const rows = new Map<number, number>();
  table.columns.element.forEach((label, row) => {
    if (rows.has(label))
      throw new InputError(`element ${label} has a row already`, {
        file,
        place: `line ${table.lines[row]}`,
        remedy: 'Remove one',
      });
    rows.set(label, row);
  });
  return Array.from(elements, (element) => {
    const row = rows.get(mesh.elementLabels?.[element] ?? element + 1);
    if (row !== undefined) return row;
    throw new InputError(`there is no row for ${describeElement(mesh, element)}`, {
      file,
      remedy: 'Give one for each element of the section',
    });
  });
}

/** Gives the name of a mean-field material with other principal values. */
function orienting(name: string, materials: MaterialLibrary): (values: number[]) => string {
  const { inclusions } = interpret(materials.specs[name]).spec as Partial<MeanFieldSpec>;
  if (!inclusions?.some(({ orientation }) => orientation))
    throw new InputError(
      `"${name}" has no inclusions with an orientation for the tensors to replace`,
      {
        path: ['orientation'],
        remedy:
          'Use a mean-field material, and give its fibres any, such as orientation: [1, 0, 0]',
      },
    );
  return (orientation) =>
    variantOf(name, {
      inclusions: inclusions.map((own) => (own.orientation ? { ...own, orientation } : own)),
    });
}

export function orientedGroups(
  source: { readonly file: string; readonly bytes: Uint8Array; readonly material: string },
  mesh: Mesh,
  elements: Int32Array,
  materials: MaterialLibrary,
): OrientedGroup[] {
  const { file, bytes, material } = source;
  const table = readNumberTable(bytes, file, 'element', [...tensorColumns, ...axisColumns]);
  const has = (name: string): boolean => name in table.columns;
  const isTensor = tensorColumns.some(has);
  const missing = (isTensor ? tensorColumns.slice(0, 3) : axisColumns).find((name) => !has(name));
  // A misnamed component would count as 0. The mirror of one that is there does no harm.
  const stray = table.others.find(
    (name) => /^[at]_?([123]{2}|[xyz]{2})$/i.test(name) && !has(`a${name[2]}${name[1]}`),
  );
  if (missing ?? stray)
    throw new InputError(missing ? `it has no column ${missing}` : `it has a column ${stray}`, {
      file,
      remedy: `Name the columns ${tensorColumns.join(', ')} for tensors, or x, y, z for directions`,
    });
  const nameOf = isTensor ? orienting(material, materials) : undefined;

  const orient = (row: number): [string, Float64Array] => {
    const valueOf = (name: string): number => (has(name) ? table.columns[name][row] : 0);
    if (!nameOf) {
      const frame = frameAlong(axisColumns.map(valueOf));
      if (frame) return [material, frame];
      throw new InputError('the direction is zero', { remedy: 'Give one' });
    }
    const { values, frame } = principalOrientation(
      voigtIndex.map((i) => valueOf(tensorColumns[i])),
    );
    const [second, third] = [values[1], values[2]].map((value) => Math.round(parts * value));
    return [nameOf([parts - second - third, second, third].map((count) => count / parts)), frame];
  };
  const groups = new Map<string, { elements: number[]; frames: number[] }>();
  rowsOf(table, file, mesh, elements).forEach((row, e) => {
    try {
      const [name, frame] = orient(row);
      const group = groups.get(name) ?? { elements: [], frames: [] };
      groups.set(name, group);
      group.elements.push(elements[e]);
      group.frames.push(...frame);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const { remedy } = error.details;
      throw new InputError(error.problem, { file, place: `line ${table.lines[row]}`, remedy });
    }
  });
  return [...groups].map(([name, group]) => ({
    material: name,
    elements: Int32Array.from(group.elements),
    frames: Float64Array.from(group.frames),
  }));
}
