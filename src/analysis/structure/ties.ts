/** Sets that follow a reference point. Each tie adds two masters: the point's motion, and its rotation. */

import * as z from 'zod';
import { InputError } from '../../base/errors';
import { keys, triple } from '../../base/schema';
import { minus, norm, origin, plus, type Vector, vectorAt } from '../../math/vector';
import { type Mesh, nodeCount } from '../../mesh/mesh';
import { matching, nodesOfSet } from '../../mesh/sets';
import type { Sector } from './sector';
import { setSchema } from './sections';

export const tiesSchema = z
  .record(
    z.string(),
    keys({
      set: setSchema,
      point: triple().optional().describe("By default the centre of the set's nodes"),
      along: z
        .array(z.enum(['x', 'y', 'z']))
        .min(1)
        .optional()
        .describe('Ties only these displacements, and makes them equal'),
    }),
  )
  .optional()
  .describe('Reference points, by name, with which sets move as rigid bodies');

export interface Tie {
  readonly name: string;
  readonly nodes: Int32Array;
  readonly point: Vector;
  /** For the three displacements and the three rotations of the point, whether the nodes follow it. */
  readonly follows: readonly boolean[];
  /** The displacements of the nodes that it governs. */
  readonly governs: readonly boolean[];
  /** The unknown of a rotation is its angle times this length, so that all unknowns have one unit. */
  readonly reach: number;
}

/** On a sector, a point lies on the axis, and can only move along it and turn about it. */
export function tiesOf(
  specs: z.output<typeof tiesSchema> = {},
  mesh: Mesh,
  sector?: Sector,
): Tie[] {
  const exists =
    mesh.dimension === 3
      ? [true, true, true, true, true, true]
      : [true, true, false, false, false, true];
  return Object.entries(specs).map(([name, { set, point: given, along }]) => {
    if (matching([...mesh.nodeSets, ...mesh.elementSets], name).length > 0)
      throw new InputError('a set has this name already', {
        path: ['ties', name],
        remedy: 'Give the point a name of its own',
      });
    const nodes = nodesOfSet(mesh, { set, path: ['ties', name, 'set'] });
    const places = Array.from(nodes, (node) => vectorAt(mesh.coordinates, node));
    const wanted = given ?? places.reduce((sum, x) => plus(sum, x, 1 / places.length), origin);
    const point = sector ? wanted.map((x, i) => (i === sector.axis ? x : sector.point[i])) : wanted;
    const reach = places.reduce((most, x) => Math.max(most, norm(minus(x, point))), 0) || 1;
    const follows = exists.map(
      (does, i) =>
        does &&
        (!sector || i % 3 === sector.axis) &&
        (!along || (i < 3 && along.some((axis) => axis === 'xyz'[i]))),
    );
    const governs = [0, 1, 2].map(
      (i) => exists[i] && (!along || along.some((axis) => axis === 'xyz'[i])),
    );
    return { name, nodes, point, follows, governs, reach };
  });
}

/** The mesh with a further node, and a set of it, for each reference point. */
export function withPoints(mesh: Mesh, ties: readonly Tie[]): Mesh {
  if (ties.length === 0) return mesh;
  const coordinates = new Float64Array(mesh.coordinates.length + 3 * ties.length);
  coordinates.set(mesh.coordinates);
  coordinates.set(
    ties.flatMap(({ point }) => point),
    mesh.coordinates.length,
  );
  const points = ties.map(({ name }, i) => ({ name, members: Int32Array.of(nodeCount(mesh) + i) }));
  return { ...mesh, coordinates, nodeSets: [...mesh.nodeSets, ...points] };
}
