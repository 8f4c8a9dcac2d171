/** What the legacy and the XML formats of VTK hold, and how it becomes a mesh or an image. */

import * as z from 'zod';
import { InputError } from '../../base/errors';
import { requireWithin } from '../../base/limits';
import { listOf, suggestion } from '../../base/wording';
import { identity } from '../../math/dense';
import { frameFromAxes } from '../../math/rotation';
import { norm, perpendicular } from '../../math/vector';
import { type ElementKind, kindOf, MeshBuilder } from '../../mesh/builder';
import type { Mesh } from '../../mesh/mesh';
import { ownPatch } from '../../mesh/orientation';
import type { Raster } from '../images/raster';
import { NumberedGroups } from '../numbered-groups';

export const arrayKeys = {
  phaseArray: z
    .string()
    .optional()
    .describe("The cell array of a VTK file that holds each element's phase"),
  directionArray: z
    .string()
    .optional()
    .describe("The one that holds the material's axis 1, or axes 1 and 2"),
};

export type ArrayOptions = z.output<z.ZodObject<typeof arrayKeys>>;

export interface DataArray {
  readonly name: string;
  readonly components: number;
  readonly values: ArrayLike<number>;
}

export interface UnstructuredGrid {
  readonly points: ArrayLike<number>;
  readonly connectivity: ArrayLike<number>;
  /** Where the nodes of each cell end. */
  readonly ends: ArrayLike<number>;
  readonly types: ArrayLike<number>;
  readonly cellData: readonly DataArray[];
}

export interface ImageData {
  /** Points along each axis. */
  readonly dimensions: readonly number[];
  readonly spacing: readonly number[];
  readonly cellData: readonly DataArray[];
  readonly pointData: readonly DataArray[];
}

/** Wedges come in either sense of rotation, which the builder mends. */
const kinds: Partial<Record<number, ElementKind>> = {
  1: { dimension: 0, nodes: 1 },
  3: { dimension: 1, nodes: 2 },
  21: { dimension: 1, nodes: 3 },
  5: kindOf('tri3'),
  22: kindOf('tri6'),
  8: kindOf('quad4', [0, 1, 3, 2]),
  9: kindOf('quad4'),
  23: kindOf('quad8'),
  10: kindOf('tet4'),
  24: kindOf('tet10'),
  11: kindOf('hex8', [0, 1, 3, 2, 4, 5, 7, 6]),
  12: kindOf('hex8'),
  25: kindOf('hex20'),
  13: kindOf('wedge6'),
  26: kindOf('wedge15'),
};

/** The names under which programs write the phase, the likeliest first. */
const phaseNames = [
  /^phases?(_?ids?)?$/i,
  /^mat(erial)?s?_?(ids?)?$/i,
  /^(YarnIndex|gmsh:physical|medit:ref|CellEntityIds)$/i,
];

class Arrays {
  readonly notes: string[] = [];

  constructor(
    private readonly arrays: readonly DataArray[],
    private readonly count: number,
    private readonly file: string,
  ) {
    const short = arrays.find(
      ({ values, components }) => !(components > 0) || values.length !== count * components,
    );
    if (short)
      throw new InputError(`the array "${short.name}" does not fit the ${count} cells`, {
        file,
        remedy: 'Export the file again',
      });
  }

  /** Zeros if there is no array that could hold it. */
  phases(name: string | undefined, whole: boolean): ArrayLike<number> {
    const scalars = this.arrays.filter(({ components }) => components === 1);
    const candidates = scalars.filter(
      ({ values }) => !whole || Array.prototype.every.call(values, Number.isInteger),
    );
    if (name !== undefined) return this.named(name, 'phaseArray', candidates).values;
    const known = phaseNames.flatMap((pattern) =>
      candidates.filter((array) => pattern.test(array.name)),
    );
    if (known.length > 0 || candidates.length < 2)
      return (known[0] ?? candidates[0])?.values ?? new Uint8Array(this.count);
    throw new InputError(
      `several arrays could hold the phase: ${listOf(candidates.map((array) => array.name))}`,
      { file: this.file, remedy: 'Name one as "phaseArray"' },
    );
  }

  /** Where only axis 1 is given, axis 2 is parallel to the x-y plane. A zero vector turns nothing. */
  frames(name: string | undefined, cells: ArrayLike<number> | undefined): Float64Array | undefined {
    const candidates = this.arrays.filter(({ components }) => [3, 6, 9].includes(components));
    if (name === undefined) {
      const unused = candidates.filter((array) =>
        /orient|tangent|fib(er|re)|direction/i.test(array.name),
      );
      if (unused.length > 0)
        this.notes.push(
          `${this.file} seems to hold fibre directions (${listOf(unused.map((array) => array.name))}), which are not used. If a phase is anisotropic, name one as "directionArray".`,
        );
      return undefined;
    }
    const { values, components } = this.named(name, 'directionArray', candidates);
    const frames = new Float64Array(9 * (cells?.length ?? this.count));
    const unturned = identity(3);
    for (let e = 0; 9 * e < frames.length; e++) {
      const cell = cells?.[e] ?? e;
      const axis = (k: number): number[] =>
        [0, 1, 2].map((i) => values[cell * components + 3 * k + i]);
      const frame =
        norm(axis(0)) === 0
          ? unturned
          : frameFromAxes(axis(0), components > 3 ? axis(1) : perpendicular(axis(0)));
      if (!frame)
        throw new InputError(`"${name}" gives no two axes here`, {
          file: this.file,
          place: `cell ${cell}`,
          remedy: 'Give finite vectors that are not parallel',
        });
      frames.set(frame, 9 * e);
    }
    return frames;
  }

  private named(name: string, key: string, among: readonly DataArray[]): DataArray {
    const found =
      among.find((array) => array.name === name) ??
      among.find((array) => array.name.toLowerCase() === name.toLowerCase());
    if (found) return found;
    throw new InputError(`${this.file} has no cell array "${name}" that fits`, {
      path: [key],
      remedy: suggestion(
        name,
        among.map((array) => array.name),
      ),
    });
  }
}

/** Points and cells are numbered from 0, as ParaView shows them. */
export function meshOfGrid(grid: UnstructuredGrid, file: string, options: ArrayOptions): Mesh {
  const { points, connectivity, ends, types } = grid;
  requireWithin('nodes', points.length / 3, { file });
  requireWithin('elements', types.length, { file });
  const arrays = new Arrays(grid.cellData, types.length, file);
  const phases = arrays.phases(options.phaseArray, true);
  const builder = new MeshBuilder(file);
  const groups = new NumberedGroups(builder);
  for (let at = 0; at < points.length; at += 3)
    builder.addNode(at / 3, points[at], points[at + 1], points[at + 2]);
  const nodes = new Array<number>(20).fill(0);
  for (let cell = 0, start = 0; cell < types.length; start = ends[cell++]) {
    const kind = kinds[types[cell]];
    if (kind?.nodes !== ends[cell] - start)
      throw new InputError(
        `cells of VTK type ${types[cell]} with ${ends[cell] - start} nodes are not supported`,
        {
          file,
          place: `cell ${cell}`,
          remedy: 'Use linear or serendipity elements, without pyramids and polyhedra',
        },
      );
    for (let i = 0; i < kind.nodes; i++) nodes[i] = connectivity[start + i];
    builder.addElement(kind, cell, nodes, ownPatch);
    groups.get(kind.dimension, phases[cell]).labels.push(cell);
  }
  const mesh = builder.build();
  return {
    ...mesh,
    frames: arrays.frames(options.directionArray, mesh.elementLabels),
    notes: arrays.notes,
  };
}

/** Without cell data, each point is a voxel, as scanners write it. */
export function rasterOfImage(image: ImageData, file: string, options: ArrayOptions): Raster {
  const { dimensions, spacing, cellData, pointData } = image;
  const hasSize = dimensions.every((count) => Number.isInteger(count) && count > 0);
  const hasSpacing = spacing.length === 3 && spacing.every((step) => step > 0 && step < 1e30);
  if (cellData.length + pointData.length === 0 || !hasSize || !hasSpacing)
    throw new InputError('the image has no values, no size, or no positive spacing', {
      file,
      remedy: 'Export it again',
    });
  const counts = dimensions.map((points) =>
    cellData.length > 0 ? Math.max(1, points - 1) : points,
  );
  requireWithin('voxels', counts[0] * counts[1] * counts[2], { file });
  const arrays = new Arrays(
    cellData.length > 0 ? cellData : pointData,
    counts[0] * counts[1] * counts[2],
    file,
  );
  return {
    source: file,
    shape: counts.slice(0, dimensions[2] > 1 ? 3 : 2),
    spacing,
    values: arrays.phases(options.phaseArray, false),
    frames: arrays.frames(options.directionArray, undefined),
    notes: arrays.notes,
  };
}
