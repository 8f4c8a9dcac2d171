/** Finds the pieces of a porous cell that nothing holds. */

import { cross } from '../../math/rotation';
import { minus, norm, type Vector, vectorAt } from '../../math/vector';
import { type Mesh, nodeCount } from '../../mesh/mesh';
import { Groups } from '../../mesh/pieces';
import { forEachElementNode, sideSlots } from '../../mesh/topology';

/**
 * Flags the `solid` elements that hang together with the largest piece: by their sides, by the
 * given links, or by enough nodes to leave no hinge.
 */
export function heldElements(
  mesh: Mesh,
  neighbours: Int32Array,
  solid: Uint8Array,
  links: readonly (readonly [number, number])[],
): Uint8Array {
  const groups = new Groups(solid.length);
  for (let side = 0; side < neighbours.length; side++) {
    const element = Math.floor(side / sideSlots);
    const other = neighbours[side];
    if (other > element && solid[element] && solid[other]) groups.join(element, other);
  }
  for (const [a, b] of links) groups.join(a, b);
  const { count, groupOf } = groups.numbered();
  const sizes = new Int32Array(count);
  for (let element = 0; element < solid.length; element++)
    sizes[groupOf[element]] += solid[element];
  const held = new Uint8Array(count);
  held[sizes.reduce((best, size, piece) => (size > sizes[best] ? piece : best), 0)] = 1;

  while (sizes.some((size, piece) => size > 0 && !held[piece])) {
    const anchored = new Uint8Array(nodeCount(mesh));
    forEachElementNode(mesh, (element, node) => (anchored[node] |= held[groupOf[element]]));
    const anchors = new Map<number, Vector[]>();
    forEachElementNode(mesh, (element, node) => {
      const piece = groupOf[element];
      if (!anchored[node] || held[piece] || !solid[element]) return;
      const points = anchors.get(piece) ?? [];
      const x = vectorAt(mesh.coordinates, node);
      if (addsDirection(points, x)) anchors.set(piece, [...points, x]);
    });
    const rigid = [...anchors].filter(([, points]) => points.length >= mesh.dimension);
    if (rigid.length === 0) break;
    for (const [piece] of rigid) held[piece] = 1;
  }
  return solid.map((_, element) => held[groupOf[element]]);
}

/** Whether a point is off the point, or the line, that the others span. */
function addsDirection([a, b, c]: readonly Vector[], x: Vector): boolean {
  if (!a || c) return !a;
  const arm = minus(x, a);
  if (!b) return norm(arm) > 0;
  return norm(cross(arm, minus(b, a))) > 1e-3 * norm(arm) * norm(minus(b, a));
}
