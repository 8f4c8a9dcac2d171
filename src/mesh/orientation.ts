/** Elements that a file numbers in the other sense of rotation. */

import { elementShapes, type ElementType } from '../core/elements';
import type { ElementBlock } from './mesh';
import { edgesOf } from './topology';

/** As a patch: the element is judged by itself. */
export const ownPatch = -1;

/** The corners in mirrored order, and those next to corner 0, by their number. */
const solids: Readonly<Record<number, { mirrored: number[]; arms: number[] }>> = {
  4: { mirrored: [0, 2, 1, 3], arms: [1, 2, 3] },
  6: { mirrored: [0, 2, 1, 3, 5, 4], arms: [1, 2, 3] },
  8: { mirrored: [0, 3, 2, 1, 4, 7, 6, 5], arms: [1, 3, 4] },
};

function mirroredOrder(type: ElementType): number[] {
  const { dimension, corners, nodes } = elementShapes[type];
  const order =
    dimension === 3 ? solids[corners].mirrored : corners === 3 ? [0, 2, 1] : [0, 3, 2, 1];
  const edges = edgesOf(type);
  const middles = edges.map(
    ([a, b]) =>
      corners + edges.findIndex((edge) => edge.includes(order[a]) && edge.includes(order[b])),
  );
  return [...order, ...middles].slice(0, nodes);
}

/** Mirrors each patch that is inside out as a whole. A lone element within a patch stays inverted. */
export function turnOutwards(
  { type, nodes }: ElementBlock,
  patches: readonly number[],
  x: Float64Array,
): void {
  const { nodes: size, corners, dimension } = elementShapes[type];
  const arms = dimension === 3 ? solids[corners].arms : [];
  /** The cross product, in the plane of axes i and j, of two edges from the node at `o`. */
  const turn = (o: number, a: number, b: number, i: number, j: number): number =>
    (x[a + i] - x[o + i]) * (x[b + j] - x[o + j]) - (x[b + i] - x[o + i]) * (x[a + j] - x[o + j]);
  const measureOf = (at: number): number => {
    const o = 3 * nodes[at];
    let measure = 0;
    if (dimension === 2)
      for (let i = 1; i + 1 < corners; i++)
        measure += turn(o, 3 * nodes[at + i], 3 * nodes[at + i + 1], 0, 1);
    else
      for (let k = 0; k < 3; k++)
        measure +=
          (x[3 * nodes[at + arms[2]] + k] - x[o + k]) *
          turn(o, 3 * nodes[at + arms[0]], 3 * nodes[at + arms[1]], (k + 1) % 3, (k + 2) % 3);
    return measure;
  };
  const measures = new Float64Array(patches.length);
  for (let e = 0; e < measures.length; e++) measures[e] = measureOf(e * size);
  if (measures.every((measure) => measure >= 0)) return;
  const totals = new Map<number, number>();
  patches.forEach((patch, e) => {
    if (patch !== ownPatch) totals.set(patch, (totals.get(patch) ?? 0) + measures[e]);
  });
  const [order, old] = [mirroredOrder(type), new Int32Array(size)];
  patches.forEach((patch, e) => {
    if ((patch === ownPatch ? measures[e] : (totals.get(patch) ?? 0)) >= 0) return;
    for (let i = 0; i < size; i++) old[i] = nodes[e * size + i];
    for (let i = 0; i < size; i++) nodes[e * size + i] = old[order[i]];
  });
}
