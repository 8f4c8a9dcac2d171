import { minus, norm, vectorAt } from '../math/vector';
import { SpatialGrid } from './grid';
import { boundingBox, indicesOf, type Mesh, nodeCount } from './mesh';
import { pickRows, placesIn } from './subset';
import { nodesOfFacets, surfaceOf } from './topology';

/** Makes one of the surface nodes that lie within a millionth of the mesh's size of each other. */
export function withMergedNodes(mesh: Mesh): Mesh {
  const { low, size } = boundingBox(mesh.coordinates);
  const reach = 1e-6 * Math.max(...size);
  const grid = new SpatialGrid<number>(1000 * reach, low);
  const standIn = new Int32Array(nodeCount(mesh)).map((_, node) => node);
  for (const node of nodesOfFacets(surfaceOf(mesh))) {
    const x = vectorAt(mesh.coordinates, node);
    const twin = grid
      .near(x, reach)
      .find((other) => norm(minus(vectorAt(mesh.coordinates, other), x)) <= reach);
    if (twin === undefined) grid.add(node, x, 0);
    else standIn[node] = twin;
  }
  const kept = indicesOf(
    standIn.map((other, node) => other - node),
    0,
  );
  const places = placesIn(kept, standIn.length);
  const renumber = (node: number): number => places[standIn[node]];
  return {
    ...mesh,
    coordinates: pickRows(mesh.coordinates, 3, kept),
    blocks: mesh.blocks.map(({ type, nodes }) => ({ type, nodes: nodes.map(renumber) })),
    nodeSets: mesh.nodeSets.map((set) => ({
      ...set,
      members: Int32Array.from(new Set(set.members.map(renumber))).sort(),
    })),
    facetSets: mesh.facetSets?.map((set) => ({
      ...set,
      facets: set.facets.map((facet) => facet.map(renumber)),
    })),
    nodeLabels: Array.from(kept, (node) => mesh.nodeLabels?.[node] ?? node + 1),
  };
}
