import type { Block, Body } from '../../fe/body';
import type { Material, PhasePoints, Points } from '../../material/material';
import { scale } from '../../math/dense';
import { nodeCount } from '../../mesh/mesh';
import { Groups } from '../../mesh/pieces';
import { forEachElementNode } from '../../mesh/topology';
import type { CellDomain } from './domain';

/** They name their material where it is another form of their section's. */
type BlockPoints = Points & { readonly material?: Material };

/** The inside of a cell at one macro point: its unknowns, and the points of each block. */
export interface LocalValues {
  readonly unknowns: Float64Array;
  readonly points: readonly BlockPoints[];
}

/** The points of each block of a cell, as those of its phases. */
export function phasePointsOf(
  domain: CellDomain,
  body: Body,
  points: readonly BlockPoints[],
): PhasePoints[] {
  return body.blocks.map((block) => ({
    name: block.section.name,
    material: points[block.index].material ?? block.section.material,
    points: points[block.index],
    weights: scale(block.weights.slice(), 1 / domain.volume),
    frames: block.frames,
    elements: block.elements,
    pieces: () => piecesOf(domain, block),
  }));
}

/** Elements that share a node are of one piece, also across a periodic boundary. */
function piecesOf({ mesh, constraints, description }: CellDomain, block: Block): Int32Array {
  const { start, master, weight, masters } = constraints;
  const nodes = nodeCount(mesh);
  const groups = new Groups(nodes + masters);
  const nodeOf = new Map<number, number>();
  const members = new Set(block.section.elements);
  forEachElementNode(mesh, (element, node) => {
    if (!members.has(element)) return;
    groups.join(node, nodeOf.get(element) ?? node);
    nodeOf.set(element, node);
    // Where faces do not match, a node goes with the master that it follows most.
    for (
      let term = start[node];
      description?.boundary === 'periodic' && term < start[node + 1];
      term++
    )
      if (weight[term] > 0.5) groups.join(node, nodes + master[term]);
  });
  const share = block.weights.length / block.elements.length;
  return Int32Array.from(block.weights, (_, p) =>
    groups.leader(nodeOf.get(block.elements[Math.floor(p / share)]) ?? 0),
  );
}
