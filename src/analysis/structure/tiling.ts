/** A part that consists of copies of a cell, fully resolved: what FE² should agree with. */

import * as z from 'zod';
import { blaming, InputError } from '../../base/errors';
import { keys } from '../../base/schema';
import { interpret, variantOf } from '../../catalogue/library';
import { Cell } from '../../homogenization/cell/cell';
import { identity } from '../../math/dense';
import type { Vector } from '../../math/vector';
import { boundingBox, elementCount, type Mesh } from '../../mesh/mesh';
import { withRegions } from '../../mesh/regions';
import { tiled } from '../../mesh/tile';
import type { AnalysisContext } from '../definition';
import type { SectionSpec } from './sections';

export const tilingSchema = keys({
  tile: z.string().describe('A material of type cell'),
  copies: z
    .array(z.int().min(1).max(1e4))
    .min(2)
    .max(3)
    .describe('Along each vector of its lattice'),
});

interface CellSpec {
  readonly type: string;
  readonly phases?: Record<string, string | { material: string }>;
}

/** The mesh has a set for each phase, and for each side of its box: xmin, xmax and so on. */
export async function tilingOf(
  { tile, copies }: z.output<typeof tilingSchema>,
  { materials, core }: AnalysisContext,
): Promise<{ mesh: Mesh; sections?: SectionSpec[] }> {
  const refuse = (key: string, problem: string, remedy: string): InputError =>
    new InputError(problem, { path: [key], remedy });
  let cell = await blaming(['tile'], () => materials.material(tile));
  const { type, phases } = interpret(materials.specs[tile]).spec as CellSpec;
  // A cell of voxels has elements only if it is asked for a solver that needs them.
  if (type === 'cell' && !(cell instanceof Cell))
    cell = await materials.material(variantOf(tile, { solver: 'multigrid' }));
  if (!(cell instanceof Cell))
    throw refuse('tile', `"${tile}" is no cell`, 'Name a material of type cell');
  const { mesh: own, constraints, description = {} } = cell.domain;
  if (description.boundary !== 'periodic' || constraints.weight.some((weight) => weight !== 1))
    throw refuse(
      'tile',
      `"${tile}" is not periodic with matching faces`,
      'Mesh its opposite faces alike',
    );
  if (copies.length !== own.dimension)
    throw refuse(
      'copies',
      `a ${own.dimension}D cell needs ${own.dimension} numbers`,
      'Give one for each direction',
    );
  core.requireMemory(2000 * elementCount(own) * copies.reduce((a, b) => a * b), 'the tiled mesh');

  const { sections } = cell.body;
  const frames = sections.some((section) => section.frames)
    ? new Float64Array(9 * elementCount(own))
    : undefined;
  for (const { elements, frames: turned = identity(3) } of frames ? sections : [])
    elements.forEach((element, e) =>
      frames?.set(turned.length > 9 ? turned.subarray(9 * e, 9 * e + 9) : turned, 9 * element),
    );
  const elementSets = sections.map(({ name, elements }) => ({ name, members: elements }));
  const lattice = (description.lattice as Vector[]).map(([x, y, z = 0]) => [x, y, z]);
  const mesh = tiled({ ...own, elementSets, frames }, lattice, copies);

  const { low, size } = boundingBox(mesh.coordinates);
  const sides = [...'xyz'.slice(0, mesh.dimension)].flatMap((axis, i) => [
    [`${axis}min`, { [axis]: low[i] }] as const,
    [`${axis}max`, { [axis]: low[i] + size[i] }] as const,
  ]);
  return {
    mesh: withRegions(mesh, Object.fromEntries(sides)),
    sections:
      phases &&
      sections.map(({ name, formulation }) => {
        const phase = phases[name];
        return {
          set: name,
          material: typeof phase === 'string' ? phase : phase.material,
          formulation,
        };
      }),
  };
}
