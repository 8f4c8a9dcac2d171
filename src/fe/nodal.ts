/** From the points of a body to its nodes. */

import { elementShapes } from '../core/elements';
import { elementsIn, type Mesh, nodeCount } from '../mesh/mesh';
import type { Block, Body } from './body';
import { shapeValuesOf } from './shape-values';

/** The nodes of a block's elements, by their place in the block. */
export function nodesIn(mesh: Mesh, { type, elements }: Block): (e: number, a: number) => number {
  let first = 0;
  for (const block of mesh.blocks) {
    const size = elementShapes[type].nodes;
    if (elements[0] < first + elementsIn(block))
      return (e, a) => block.nodes[(elements[e] - first) * size + a];
    first += elementsIn(block);
  }
  throw new Error('A block has elements that its mesh lacks.');
}

/** ∫ N dV over some elements, for each node of the mesh. */
export function nodalVolumes(body: Body, members: Int32Array): Float64Array {
  const volumes = new Float64Array(nodeCount(body.mesh));
  const wanted = new Set(members);
  for (const block of body.blocks) {
    const { nodes, points } = elementShapes[block.type];
    const { atPoints } = shapeValuesOf(body.kernels.core, block.type);
    const nodeOf = nodesIn(body.mesh, block);
    block.elements.forEach((element, e) => {
      if (!wanted.has(element)) return;
      for (let a = 0; a < nodes; a++)
        for (let p = 0; p < points; p++)
          volumes[nodeOf(e, a)] += atPoints[a * points + p] * block.weights[e * points + p];
    });
  }
  return volumes;
}

/** Values at the points, extrapolated in each element and averaged over those around a node. */
export function recovered(
  body: Body,
  valuesOf: (block: Block) => Float64Array,
  width: number,
): Float64Array {
  const counts = new Int32Array(nodeCount(body.mesh));
  const sums = new Float64Array(width * counts.length);
  for (const block of body.blocks) {
    const { nodes, points } = elementShapes[block.type];
    const { toNodes } = shapeValuesOf(body.kernels.core, block.type);
    const [nodeOf, values] = [nodesIn(body.mesh, block), valuesOf(block)];
    for (let e = 0; e < block.elements.length; e++)
      for (let a = 0; a < nodes; a++) {
        const node = nodeOf(e, a);
        counts[node]++;
        for (let p = 0; p < points; p++)
          for (let i = 0; i < width; i++)
            sums[width * node + i] +=
              toNodes[a * points + p] * values[(e * points + p) * width + i];
      }
  }
  return sums.map((sum, at) => sum / counts[Math.floor(at / width)]);
}
