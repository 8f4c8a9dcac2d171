/** Sets that follow a reference point. Each tie adds two masters: the point's motion, and its rotation. */

import * as z from 'zod';
import { InputError } from '../../base/errors';
import { keys, triple } from '../../base/schema';
import type { Constraints } from '../../core/kernels';
import { unconstrained } from '../../fe/constraints';
import { cross } from '../../math/rotation';
import { axisVector, minus, norm, origin, plus, type Vector, vectorAt } from '../../math/vector';
import { describeNode, type Mesh, nodeCount } from '../../mesh/mesh';
import { matching, nodesOfSet } from '../../mesh/sets';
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
  /** The unknown of a rotation is its angle times this length, so that all unknowns have one unit. */
  readonly reach: number;
}

export function tiesOf(specs: z.output<typeof tiesSchema> = {}, mesh: Mesh): Tie[] {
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
    const point = given ?? places.reduce((sum, x) => plus(sum, x, 1 / places.length), origin);
    const reach = places.reduce((most, x) => Math.max(most, norm(minus(x, point))), 0) || 1;
    const follows = exists.map(
      (does, i) => does && (!along || (i < 3 && along.some((axis) => axis === 'xyz'[i]))),
    );
    return { name, nodes, point, follows, reach };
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

/**
 * Every node stays a master; `idle` flags the unknowns on which nothing depends. A displacement that
 * is `prescribed` ([node][6]) leaves its tie, as on a plane of symmetry.
 */
export function constraintsOf(
  mesh: Mesh,
  ties: readonly Tie[],
  prescribed: Uint8Array,
  warn: (message: string) => void,
): { constraints: Constraints; idle: Uint8Array } {
  const count = nodeCount(mesh);
  const masters = count + 2 * ties.length;
  const idle = new Uint8Array(3 * masters);
  for (let node = 0; mesh.dimension === 2 && node < count; node++) idle[3 * node + 2] = 1;
  if (ties.length === 0) return { constraints: unconstrained(count), idle };

  const terms = Array.from(
    { length: count },
    (_, node) => new Map([[node, [1, 0, 0, 0, 1, 0, 0, 0, 1]]]),
  );
  ties.forEach(({ name, nodes, point, follows, reach }, t) => {
    follows.forEach((does, i) => (idle[3 * count + 6 * t + i] = +!does));
    let released = 0;
    for (const node of nodes) {
      const arm = minus(vectorAt(mesh.coordinates, node), point);
      const [own = [], move, turn] = [
        terms[node].get(node),
        ...[0, 1].map(() => new Array<number>(9).fill(0)),
      ];
      for (let i = 0; i < 3; i++) {
        if (!follows[i]) continue;
        if (own[4 * i] === 0)
          throw new InputError(`${describeNode(mesh, node)} is in another tie too`, {
            path: ['ties', name, 'set'],
            remedy: 'Tie each node once',
          });
        released += prescribed[6 * node + i];
        if (prescribed[6 * node + i]) continue;
        [own[4 * i], move[4 * i], idle[3 * node + i]] = [0, 1, 1];
        for (let k = 0; k < 3; k++)
          turn[3 * i + k] = follows[3 + k] ? cross(axisVector(k), arm)[i] / reach : 0;
      }
      terms[node].set(count + 2 * t, move).set(count + 2 * t + 1, turn);
    }
    if (released > 0)
      warn(
        `${released} displacements of nodes that are tied to "${name}" are also prescribed. They are left out of the tie, in all steps.`,
      );
  });
  const start = new Int32Array(count + 1);
  terms.forEach(({ size }, node) => (start[node + 1] = start[node] + size));
  const master = Int32Array.from(terms.flatMap((own) => [...own.keys()]));
  const weight = Float64Array.from(terms.flatMap((own) => [...own.values()].flat()));
  return { constraints: { masters, start, master, weight }, idle };
}

/** Forces on the nodes as forces on the masters. */
export function onMasters(
  { masters, start, master, weight }: Constraints,
  nodal: Float64Array,
): Float64Array {
  const forces = new Float64Array(3 * masters);
  if (weight.length === master.length) forces.set(nodal);
  else
    for (let node = 0; node + 1 < start.length; node++)
      for (let term = start[node]; term < start[node + 1]; term++)
        for (let at = 0; at < 9; at++)
          forces[3 * master[term] + (at % 3)] +=
            weight[9 * term + at] * nodal[3 * node + Math.floor(at / 3)];
  return forces;
}
