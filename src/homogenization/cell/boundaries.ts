/** What each boundary condition asks of the fluctuation. None depends on the kind of strain. */

import * as z from 'zod';
import type { Constraints } from '../../core/kernels';
import { NodalRelations } from '../../fe/constraints';
import { joinSeams } from '../../fe/mortar';
import { apply, diagonal, inverse } from '../../math/dense';
import {
  inner,
  minus,
  norm,
  origin,
  plus,
  times,
  unit,
  type Vector,
  vectorAt,
} from '../../math/vector';
import { integralsOf } from '../../mesh/facet-geometry';
import { type Mesh, nodeCount } from '../../mesh/mesh';
import type { Seam } from '../../mesh/seams';
import { type Facet, nodesOfFacets } from '../../mesh/topology';

export const boundarySchema = z
  .enum(['periodic', 'affine', 'minimal'])
  .default('periodic')
  .describe('periodic; affine: no fluctuation on the outside; minimal: uniform traction there');

export type Boundary = z.output<typeof boundarySchema>;

/** The caller holds the first master at zero. */
export interface BoundaryConditions {
  readonly constraints: Constraints;
  /** See `MeanGradient`. */
  readonly meanGradient?: Float64Array;
}

/** The solid part of a cell, in the numbering of its whole mesh. */
export interface Solid {
  readonly mesh: Mesh;
  readonly nodes: Int32Array;
  /** On the outside of the cell. */
  readonly facets: readonly Facet[];
  readonly seams: readonly Seam[];
}

export function conditionsOf(boundary: Boundary, solid: Solid): BoundaryConditions {
  const { mesh, nodes, facets, seams } = solid;
  const relations = new NodalRelations(nodeCount(mesh));
  if (boundary === 'periodic') {
    joinSeams(mesh, seams, relations);
    return { constraints: relations.constraints(nodes) };
  }
  const outside = nodesOfFacets(facets);
  const [first, ...others] = boundary === 'affine' ? outside : spanningNodes(mesh, outside);
  for (const node of others) relations.holdAtZero(node);
  const constraints = relations.constraints(nodes);
  putFirst(constraints, constraints.master[constraints.start[nodes.indexOf(first)]]);
  if (boundary === 'affine') return { constraints };

  const weights = gradientWeights(mesh, facets);
  const meanGradient = new Float64Array(3 * constraints.masters);
  const { start, master } = constraints;
  nodes.forEach((node, i) => {
    if (start[i + 1] > start[i])
      meanGradient.set(weights.get(node) ?? origin, 3 * master[start[i]]);
  });
  return { constraints, meanGradient };
}

function putFirst({ master }: Constraints, wanted: number): void {
  master.set(master.map((m) => (m === wanted ? 0 : m === 0 ? wanted : m)));
}

/** The corners of a large triangle or tetrahedron among the nodes. */
function spanningNodes(mesh: Mesh, nodes: Int32Array): number[] {
  const chosen = [nodes[0]];
  const from = vectorAt(mesh.coordinates, nodes[0]);
  let arms = Array.from(nodes, (node) => minus(vectorAt(mesh.coordinates, node), from));
  while (chosen.length <= mesh.dimension) {
    const longest = arms.reduce((best, arm, i) => (norm(arm) > norm(arms[best]) ? i : best), 0);
    const direction = unit(arms[longest]);
    chosen.push(nodes[longest]);
    arms = arms.map((arm) => plus(arm, direction, -inner(arm, direction)));
  }
  return chosen;
}

/**
 * ⟨∇u⟩ = ∮ u ⊗ n dA / V, as a weight for each node. Where pores reach the outside, only the solid
 * counts, n loses its mean, and the weights are scaled to give affine fields their own gradient.
 */
function gradientWeights(mesh: Mesh, facets: readonly Facet[]): Map<number, Vector> {
  const integrals = facets.map((facet) => integralsOf(mesh, facet));
  const area = integrals.flatMap(({ areas }) => areas).reduce((a, b) => a + b);
  const total = integrals.flatMap(({ normals }) => normals).reduce((a, b) => plus(a, b));
  const weights = new Map<number, Vector>();
  integrals.forEach(({ areas, normals }, f) =>
    facets[f].nodes.forEach((node, a) => {
      const own = minus(normals[a], times(total, areas[a] / area));
      weights.set(node, plus(weights.get(node) ?? origin, own));
    }),
  );
  const moment = diagonal([0, 0, mesh.dimension === 2 ? 1 : 0]);
  const from = vectorAt(mesh.coordinates, 0);
  for (const [node, weight] of weights) {
    const y = minus(vectorAt(mesh.coordinates, node), from);
    for (let at = 0; at < 9; at++) moment[at] += weight[Math.floor(at / 3)] * y[at % 3];
  }
  const scaling = inverse(moment, 3);
  for (const [node, weight] of weights)
    weights.set(node, [...apply(scaling, Float64Array.from(weight), new Float64Array(3))]);
  return weights;
}
