/** The shape functions at the core's quadrature points, and what follows from them. */

import type { Core } from '../core/core';
import { elementShapes, type ElementType } from '../core/elements';
import { channels, Kernels } from '../core/kernels';
import { solveInPlace } from '../math/dense';
import { plus, times, type Vector } from '../math/vector';
import { edgesOf } from '../mesh/topology';
import { unconstrained } from './constraints';

export interface ShapeValues {
  /** [node][point] */
  readonly atPoints: Float64Array;
  /** [node][point]: takes values at the points to the nodes, by the best fit that is linear along the edges. */
  readonly toNodes: Float64Array;
  /** [mode][point]: what the dilatation is projected on, as by the core's B-bar. */
  readonly dilatationModes: Float64Array;
}

const referenceCorners: Readonly<Record<string, string>> = {
  tri: '000 100 010',
  quad: '000 100 110 010',
  tet: '000 100 010 001',
  hex: '000 100 110 010 001 101 111 011',
  wedge: '000 100 010 001 101 011',
};

/** Their dilatation is linear in the reference coordinates; that of the others is constant. */
const withLinearDilatation: readonly ElementType[] = ['quad8', 'hex20', 'wedge15'];

const known = new Map<ElementType, ShapeValues>();

export function shapeValuesOf(core: Core, type: ElementType): ShapeValues {
  const values = known.get(type) ?? tabulate(core, type);
  known.set(type, values);
  return values;
}

/** The core is asked, so that its rules need no copy here. */
function tabulate(core: Core, type: ElementType): ShapeValues {
  const { nodes, points, corners, dimension } = elementShapes[type];
  const edges = edgesOf(type).slice(0, nodes - corners);
  const x: Vector[] = referenceCorners[type.replace(/\d+/, '')]
    .split(' ')
    .map((word) => [...word].map(Number));
  x.push(...edges.map(([a, b]) => times(plus(x[a], x[b]), 0.5)));

  const scope = core.scope();
  const kernels = new Kernels(scope, 1, 0, unconstrained(nodes));
  const value = { row: 0, unknown: 0, channel: channels.value, coefficient: 1 };
  kernels.addBlock(type, Int32Array.from(x.keys()), Float64Array.from(x.flat()), 1, [value]);
  const [weights, atPoints] = [new Float64Array(points), new Float64Array(nodes * points)];
  const row = (table: Float64Array, node: number): Float64Array =>
    table.subarray(node * points, (node + 1) * points);
  kernels.weights(0, weights);
  for (let node = 0; node < nodes; node++)
    kernels.strain(0, new Float64Array(nodes).fill(1, node, node + 1), row(atPoints, node));
  scope.release();

  const modes = withLinearDilatation.includes(type) ? 1 + dimension : 1;
  const dilatationModes = new Float64Array(modes * points).map((_, at) => {
    const [axis, p] = [Math.floor(at / points) - 1, at % points];
    return axis < 0
      ? 1
      : x.reduce((sum, at, node) => sum + at[axis] * atPoints[node * points + p], 0);
  });

  const toNodes = new Float64Array(nodes * points).fill(1);
  if (points === 1) return { atPoints, toNodes, dilatationModes };
  // The linear function of a corner is its own, plus half of each middle node's next to it.
  const linear = atPoints.slice(0, corners * points);
  edges.forEach((ends, e) => {
    for (const end of ends)
      for (let p = 0; p < points; p++)
        linear[end * points + p] += atPoints[(corners + e) * points + p] / 2;
  });
  const fit = linear.map((N, at) => N * weights[at % points]);
  const mass = new Float64Array(corners * corners).map((_, at) =>
    row(fit, Math.floor(at / corners)).reduce(
      (sum, N, p) => sum + N * linear[(at % corners) * points + p],
      0,
    ),
  );
  solveInPlace(mass, fit, corners);
  toNodes.set(fit);
  edges.forEach(([a, b], e) =>
    row(toNodes, corners + e).set(row(fit, a).map((N, p) => (N + fit[b * points + p]) / 2)),
  );
  return { atPoints, toNodes, dilatationModes };
}
