import { type Box, type Mesh, nodeCount } from './mesh';

/** Positions count as the same within this share of the box, which allows for single precision. */
const tolerance = 1e-6;

export interface FacePairing {
  /** A node of the low face and its image on the high face, for each pair. */
  readonly pairs: readonly (readonly [number, number])[];
  /** Nodes of either face that have no image on the other. */
  readonly unmatched: readonly number[];
}

/** Pairs the nodes of the two faces of the box that are normal to `axis`. */
export function pairFaces(mesh: Mesh, box: Box, axis: number): FacePairing {
  const x = mesh.coordinates;
  const reach = tolerance * Math.max(...box.size);
  const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
  // Sorted along a slanted direction, the nodes of a regular grid do not tie.
  const key = (node: number): number =>
    x[3 * node + u] - box.low[u] + 0.6180339887 * (x[3 * node + v] - box.low[v]);
  const face = (level: number): number[] => {
    const nodes: number[] = [];
    for (let node = 0; node < nodeCount(mesh); node++)
      if (Math.abs(x[3 * node + axis] - level) <= reach) nodes.push(node);
    return nodes.sort((a, b) => key(a) - key(b));
  };
  const low = face(box.low[axis]);
  const high = face(box.low[axis] + box.size[axis]);

  const pairs: [number, number][] = [];
  let first = 0;
  for (const image of high) {
    while (first < low.length && key(low[first]) < key(image) - 2 * reach) first++;
    let nearest = -1;
    let least = reach;
    for (let i = first; i < low.length && key(low[i]) <= key(image) + 2 * reach; i++) {
      const node = low[i];
      const gap = Math.hypot(
        x[3 * node + u] - x[3 * image + u],
        x[3 * node + v] - x[3 * image + v],
      );
      if (gap <= least) [nearest, least] = [node, gap];
    }
    if (nearest >= 0) pairs.push([nearest, image]);
  }
  const paired = new Set(pairs.flat());
  return { pairs, unmatched: [...low, ...high].filter((node) => !paired.has(node)) };
}
