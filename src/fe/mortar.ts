/**
 * Periodic conditions on faces whose meshes differ, by the mortar method with dual multipliers
 * (Wohlmuth, 2000, "A mortar finite element method using dual spaces for the Lagrange multiplier").
 *
 * Each node of the finer face has a test function ψ, and a row ∫ ψ (u − u of the other face) = 0
 * that eliminates it. The ψ sum to one, so a uniform traction does no work: the patch test holds.
 */

import { solveInPlace } from '../math/dense';
import { integralsOf, planeOf } from '../mesh/facet-geometry';
import type { Mesh } from '../mesh/mesh';
import { integrate, type Overlap } from '../mesh/overlaps';
import type { Seam } from '../mesh/seams';
import { type Facet, nodesOfFacets } from '../mesh/topology';
import { addTerm, type Combination, type NodalRelations } from './constraints';

/** A facet with less of it covered is left free: its nodes would follow by far extrapolation. */
const leastCover = 0.3;

/** Ties matching seams node to node, and the others by mortar. */
export function joinSeams(mesh: Mesh, seams: readonly Seam[], relations: NodalRelations): void {
  const unlike = seams.filter(({ overlaps }) => overlaps.length > 0);
  // Images that touch only along an edge would tie single nodes of faces that the mortar joins.
  for (const { images, twins, overlaps } of seams)
    if (overlaps.length === 0 && (twins.length > 0 || unlike.length === 0))
      for (const [node, image] of images) relations.tie(node, image);
  for (const { overlaps } of unlike) joinByMortar(mesh, overlaps, relations);
}

function joinByMortar(mesh: Mesh, overlaps: readonly Overlap[], relations: NodalRelations): void {
  const faces = [0, 1].map((side) => [...new Set(overlaps.map(({ facets }) => facets[side]))]);
  const fine = nodesOfFacets(faces[0]).length > nodesOfFacets(faces[1]).length ? 0 : 1;
  const byFacet = new Map<Facet, Overlap[]>(faces[fine].map((facet) => [facet, []]));
  for (const overlap of overlaps) byFacet.get(overlap.facets[fine])?.push(overlap);

  const rows = new Map<number, Combination>();
  const cornerRows = new Map<number, Combination>();
  for (const [facet, own] of byFacet) {
    if (own.reduce((sum, { area }) => sum + area, 0) < leastCover * planeOf(mesh, facet).area)
      continue;
    const { gaps, areas } = project(facet, own, fine);
    facet.nodes.forEach((node, a) => {
      // The corners of a six-node triangle take no share of a traction, so any one facet may set them.
      if (facet.nodes.length === 6 && a < 3) cornerRows.set(node, gaps[a]);
      else
        for (const [other, value] of gaps[a]) addTerm(rowOf(rows, node), other, areas[a] * value);
    });
  }
  conserve(mesh, faces[fine], 1, rows);
  conserve(mesh, faces[1 - fine], -1, rows);

  // A node that is spoken for, as on an edge of the cell, hands its row to the nearest that is not.
  const opposite = new Set(nodesOfFacets(faces[1 - fine]).map((node) => relations.leader(node)));
  const isFree = (node: number): boolean =>
    !relations.isDependent(node) && !opposite.has(relations.leader(node));
  const reachedFrom = spread(faces[fine], [...rows.keys()].filter(isFree));
  const merged = new Map<number, Combination>();
  for (const [node, row] of rows) {
    let heir = node;
    while (reachedFrom.get(heir) !== heir) heir = reachedFrom.get(heir) ?? heir;
    const target = rowOf(merged, relations.leader(heir));
    for (const [other, value] of row) addTerm(target, other, value);
  }
  for (const [node, row] of merged) relations.require(row, node);
  for (const [node, row] of cornerRows) if (isFree(node)) relations.require(row, node);
}

function rowOf(rows: Map<number, Combination>, node: number): Combination {
  const row = rows.get(node) ?? new Map<number, number>();
  rows.set(node, row);
  return row;
}

/**
 * For each node of a facet of the finer face, its value minus that of the other face's projection
 * on the facet; and ∫ N dA, by which those differences are weighted.
 */
function project(
  facet: Facet,
  overlaps: readonly Overlap[],
  fine: number,
): { gaps: Combination[]; areas: Float64Array } {
  const n = facet.nodes.length;
  const [mass, areas] = [new Float64Array(n * n), new Float64Array(n)];
  const couplings = overlaps.map((overlap) => {
    const { nodes } = overlap.facets[1 - fine];
    const coupling = new Float64Array(n * nodes.length);
    integrate(overlap, (weight, shapes) => {
      const [own, other] = [shapes[fine], shapes[1 - fine]];
      for (let a = 0; a < n; a++) {
        areas[a] += weight * own[a];
        for (let b = 0; b < n; b++) mass[a * n + b] += weight * own[a] * own[b];
        for (let b = 0; b < nodes.length; b++)
          coupling[a * nodes.length + b] += weight * own[a] * other[b];
      }
    });
    return { nodes, coupling };
  });
  const gaps = facet.nodes.map((node): Combination => new Map([[node, 1]]));
  for (const { nodes, coupling } of couplings) {
    solveInPlace(mass.slice(), coupling, n);
    coupling.forEach((value, at) =>
      addTerm(gaps[Math.floor(at / nodes.length)], nodes[at % nodes.length], -value),
    );
  }
  return { gaps, areas };
}

/**
 * Overlaps are cut with straight edges, so on curved facets the rows miss ∫ N dA a little. This
 * passes the differences along a tree of neighbouring nodes, which restores the patch test.
 */
function conserve(
  mesh: Mesh,
  face: readonly Facet[],
  sign: number,
  rows: Map<number, Combination>,
): void {
  const missing: Combination = new Map();
  let area = 0;
  for (const facet of face)
    integralsOf(mesh, facet).areas.forEach((value, a) => {
      addTerm(missing, facet.nodes[a], sign * value);
      area += value;
    });
  const nearestRow = new Map<number, Combination>();
  for (const row of rows.values())
    for (const [node, value] of row) {
      if (!missing.has(node)) continue;
      addTerm(missing, node, -value);
      if (Math.abs(value) > Math.abs(nearestRow.get(node)?.get(node) ?? 0))
        nearestRow.set(node, row);
    }
  // Where pores leave the faces with different outlines, no uniform traction is at stake.
  if (Math.abs([...missing.values()].reduce((a, b) => a + b)) > 1e-6 * area) return;

  for (const { nodes } of face)
    for (const node of nodes) {
      const row = nearestRow.get(node) ?? nearestRow.get(nodes[nodes.length - 1]);
      if (row) nearestRow.set(node, row);
    }
  for (const [node, parent] of [...spread(face, [])].reverse()) {
    const flow = missing.get(node) ?? 0;
    const row = nearestRow.get(node);
    if (!row || node === parent || Math.abs(flow) < 1e-13 * area) continue;
    addTerm(row, node, flow);
    addTerm(row, parent, -flow);
    addTerm(missing, parent, flow);
  }
}

/**
 * For each node of the facets, in the order of a breadth-first search from the seeds, the node from
 * which it is reached. A seed, and the first node of a piece without any, is reached from itself.
 */
function spread(facets: readonly Facet[], seeds: readonly number[]): Map<number, number> {
  const around = new Map<number, number[]>();
  for (const { nodes } of facets)
    for (const node of nodes) around.set(node, [...(around.get(node) ?? []), ...nodes]);
  const from = new Map<number, number>();
  const search = (queue: number[]): void => {
    for (const seed of queue) from.set(seed, seed);
    for (const node of queue)
      for (const next of around.get(node) ?? []) {
        if (from.has(next)) continue;
        from.set(next, node);
        queue.push(next);
      }
  };
  search([...seeds]);
  for (const node of around.keys()) if (!from.has(node)) search([node]);
  return from;
}
