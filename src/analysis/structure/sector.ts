/** Cyclic symmetry: the part is one sector of a body of revolution, which may stretch and twist. */

import * as z from 'zod';
import { InputError } from '../../base/errors';
import { keys, triple } from '../../base/schema';
import type { Loading } from '../../fe/system';
import { apply } from '../../math/dense';
import { exponential } from '../../math/finite-rotation';
import { axisVector, minus, norm, plus, type Vector, vectorAt } from '../../math/vector';
import { SpatialGrid } from '../../mesh/grid';
import { boundingBox, describeNode, type Mesh } from '../../mesh/mesh';
import { nodesOfSet } from '../../mesh/sets';
import { setSchema } from './sections';
import { radiansPerDegree } from './steps';

export const sectorSchema = keys({
  from: setSchema,
  to: setSchema,
  angle: z
    .number()
    .gt(-360)
    .lt(360)
    .describe('That turns the first cut face into the second, in degrees'),
  axis: z.enum(['x', 'y', 'z']).default('z').describe('Of revolution'),
  point: triple().default([0, 0, 0]).describe('On the axis'),
})
  .optional()
  .describe('Makes the part one sector of a body of revolution');

export interface Sector {
  readonly axis: number;
  readonly point: Vector;
  readonly rotation: Float64Array;
  /** Each node of the second face, with its image on the first. A node on the axis is its own. */
  readonly pairs: readonly (readonly [number, number])[];
}

export function sectorOf(spec: NonNullable<z.output<typeof sectorSchema>>, mesh: Mesh): Sector {
  const { point, angle } = spec;
  const axis = 'xyz'.indexOf(spec.axis);
  if (mesh.dimension === 2 && axis !== 2)
    throw new InputError('a 2D part can only turn about z', {
      path: ['axis'],
      remedy: 'Remove this key',
    });
  const rotation = exponential(
    Float64Array.from(axisVector(axis, angle * radiansPerDegree)),
    0,
    new Float64Array(9),
  );
  const [from, to] = (['from', 'to'] as const).map((key) =>
    nodesOfSet(mesh, { set: spec[key], path: [key] }),
  );
  const { low, size } = boundingBox(mesh.coordinates);
  const reach = 1e-5 * Math.max(...size);
  const grid = new SpatialGrid<[number, Vector]>(100 * reach, low);
  for (const node of from) {
    const arm = Float64Array.from(minus(vectorAt(mesh.coordinates, node), point));
    const image = plus(point, [...apply(rotation, arm, new Float64Array(3))]);
    grid.add([node, image], image, 0);
  }
  const pairs = Array.from(to, (node) => {
    const x = vectorAt(mesh.coordinates, node);
    const found = grid.near(x, reach).find(([, image]) => norm(minus(image, x)) <= reach);
    if (found && from.length === to.length) return [node, found[0]] as const;
    throw new InputError(
      found
        ? `the two faces have ${from.length} and ${to.length} nodes`
        : `no node of "${spec.from}" is turned onto ${describeNode(mesh, node)}`,
      {
        path: ['to'],
        remedy: 'Check the axis and the sign of the angle, and mesh both faces alike',
      },
    );
  });
  return { axis, point, rotation, pairs };
}

/** Refuses displacements ([node][6]) on the second face that those of the first do not imply. */
export function requireCyclic(
  { pairs, rotation }: Sector,
  { fixed, target }: Loading,
  mesh: Mesh,
): void {
  const size = target.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  for (const [node, image] of pairs)
    for (let i = 0; i < 3; i++) {
      const sources = [0, 1, 2].filter((k) => Math.abs(rotation[3 * i + k]) > 1e-12);
      const implied = sources.reduce(
        (sum, k) => sum + rotation[3 * i + k] * target[6 * image + k],
        0,
      );
      const isImplied = node === image || sources.every((k) => fixed[6 * image + k]);
      if (
        !fixed[6 * node + i] ||
        (isImplied && Math.abs(implied - target[6 * node + i]) <= 1e-9 * size)
      )
        continue;
      throw new InputError(
        `the ${'xyz'[i]} of ${describeNode(mesh, node)} does not repeat from sector to sector`,
        {
          remedy:
            'On the cut faces, prescribe the same along the axis, and across it both components as 0. Twist through a tie',
        },
      );
    }
}
