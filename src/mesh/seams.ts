/** Where a periodic cell meets its own images, and how well the meshes agree there. */

import { inner, minus, norm, plus, type Vector, vectorAt } from '../math/vector';
import { planeOf } from './facet-geometry';
import { SpatialGrid } from './grid';
import { shiftsOf } from './lattice';
import { boundingBox, type Mesh } from './mesh';
import { type Overlap, overlapsOf } from './overlaps';
import { type Facet, nodesOfFacets } from './topology';

/** Positions count as the same within this share of the box, which allows for single precision. */
const tolerance = 1e-6;

export interface Seam {
  /** Takes one side to the other. */
  readonly shift: Vector;
  /** The image of each node that has one. */
  readonly images: ReadonlyMap<number, number>;
  /** Facets that are each other's image. */
  readonly twins: readonly (readonly [Facet, Facet])[];
  /** Empty if the meshes match; else the common parts of all facets of the two sides. */
  readonly overlaps: readonly Overlap[];
}

/** `facets` are those of the surface that may lie on a seam. */
export function seamsOf(mesh: Mesh, facets: readonly Facet[], lattice: readonly Vector[]): Seam[] {
  const { low, size } = boundingBox(mesh.coordinates);
  const reach = tolerance * Math.max(...size);
  const nodes = nodesOfFacets(facets);
  const grid = new SpatialGrid<number>(Math.max(...size) / 1000, low);
  for (const node of nodes) grid.add(node, vectorAt(mesh.coordinates, node), 0);

  const slack = 2000 * reach;
  const x = mesh.coordinates;
  const landsInBox = (node: number, shift: Vector): boolean => {
    for (let i = 0; i < 3; i++)
      if (Math.abs(x[3 * node + i] + shift[i] - low[i] - size[i] / 2) > size[i] / 2 + slack)
        return false;
    return true;
  };
  const imagesUnder = (shift: Vector): Map<number, number> => {
    const images = new Map<number, number>();
    for (const node of nodes) {
      if (!landsInBox(node, shift)) continue;
      const target = plus(vectorAt(x, node), shift);
      let least = reach;
      for (const other of grid.near(target, reach)) {
        const gap = norm(minus(vectorAt(x, other), target));
        if (gap > least) continue;
        images.set(node, other);
        least = gap;
      }
    }
    return images;
  };

  const keyOf = (labels: readonly number[]): string => Int32Array.from(labels).sort().join();
  const byNodes = new Map(facets.map((facet) => [keyOf(facet.nodes), facet]));
  const single = new Set(facets);
  const seams = shiftsOf(lattice)
    .filter((shift) => shift.every((value, i) => Math.abs(value) <= size[i] + slack))
    .map((shift) => {
      const images = imagesUnder(shift);
      const twins: [Facet, Facet][] = [];
      for (const facet of facets) {
        if (!facet.nodes.every((node) => images.has(node))) continue;
        const twin = byNodes.get(keyOf(facet.nodes.map((node) => images.get(node) ?? -1)));
        if (twin) twins.push([facet, twin]);
      }
      for (const facet of twins.flat()) single.delete(facet);
      return { shift, images, twins };
    });

  return seams.map((seam) => {
    const overlaps = overlapsOf(mesh, [...single], seam.shift);
    if (overlaps.length === 0 || seam.twins.length === 0) return { ...seam, overlaps };
    return { ...seam, overlaps: overlapsOf(mesh, [...single, ...seam.twins.flat()], seam.shift) };
  });
}

/** The pairs of facets that a seam joins. */
export function contactsOf({ twins, overlaps }: Seam): readonly (readonly [Facet, Facet])[] {
  return overlaps.length > 0 ? overlaps.map(({ facets }) => facets) : twins;
}

/** The area that a seam joins. */
export function areaOf(mesh: Mesh, { twins, overlaps }: Seam): number {
  return overlaps.length > 0
    ? overlaps.reduce((sum, { area }) => sum + area, 0)
    : twins.reduce((sum, [facet]) => sum + planeOf(mesh, facet).area, 0);
}

export interface SeamReport {
  shift: number[];
  /** `matching` faces are tied node to node. */
  method: 'matching' | 'mortar';
  /** On each of the two faces. */
  nodes: [number, number];
  /** Nodes without a partner, and the farthest that one of them is from a node of the other face. */
  unmatched: number;
  largestGap: number;
}

export function reportSeams(mesh: Mesh, seams: readonly Seam[]): SeamReport[] {
  return seams.flatMap((seam): SeamReport[] => {
    const contacts = contactsOf(seam);
    if (contacts.length === 0) return [];
    const [near, far] = [0, 1].map((side) => nodesOfFacets(contacts.map((pair) => pair[side])));
    const gaps = new Map<number, number>();
    const offer = (node: number, squared: number): unknown =>
      gaps.set(node, Math.min(gaps.get(node) ?? Infinity, squared));
    for (const { facets } of seam.overlaps)
      for (const a of facets[0].nodes)
        for (const b of facets[1].nodes) {
          const gap = minus(
            plus(vectorAt(mesh.coordinates, a), seam.shift),
            vectorAt(mesh.coordinates, b),
          );
          offer(a, inner(gap, gap));
          offer(b, inner(gap, gap));
        }
    const paired = near.filter((node) => seam.images.has(node)).length;
    return [
      {
        shift: seam.shift.slice(0, mesh.dimension),
        method: seam.overlaps.length > 0 ? 'mortar' : 'matching',
        nodes: [near.length, far.length],
        unmatched: near.length + far.length - 2 * paired,
        largestGap: Math.sqrt([...gaps.values()].reduce((a, b) => Math.max(a, b), 0)),
      },
    ];
  });
}
