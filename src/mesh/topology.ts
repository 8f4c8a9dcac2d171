/** The edges and sides of elements, and which elements share them. */

import { elementShapes, type ElementType } from '../core/elements';
import { origin, plus, type Vector, vectorAt } from '../math/vector';
import { elementCount, type Mesh, nodeCount } from './mesh';

type Lists = readonly (readonly number[])[];

const lists = (text: string): Lists => text.split(' ').map((word) => [...word].map(Number));

/** Edges in the order of their middle nodes; sides in Abaqus's order, anticlockwise from outside. */
const families: Readonly<Record<string, { edges: Lists; sides: Lists }>> = {
  tri: { edges: lists('01 12 20'), sides: lists('01 12 20') },
  quad: { edges: lists('01 12 23 30'), sides: lists('01 12 23 30') },
  tet: { edges: lists('01 12 20 03 13 23'), sides: lists('021 013 123 203') },
  hex: {
    edges: lists('01 12 23 30 45 56 67 74 04 15 26 37'),
    sides: lists('0321 4567 0154 1265 2376 3047'),
  },
  wedge: { edges: lists('01 12 20 34 45 53 03 14 25'), sides: lists('021 345 0143 1254 2035') },
};

export function edgesOf(type: ElementType): Lists {
  return families[type.replace(/\d+/, '')].edges;
}

function cornersOfSides(type: ElementType): Lists {
  return families[type.replace(/\d+/, '')].sides;
}

/** The nodes of each side: its corners, and then the middles of its edges. */
function nodesOfSides(type: ElementType): Lists {
  const { corners, nodes } = elementShapes[type];
  const middle = (a: number, b: number): number =>
    corners + edgesOf(type).findIndex((edge) => edge.includes(a) && edge.includes(b));
  return cornersOfSides(type).map((side) => {
    if (nodes === corners) return side;
    const middles = side.map((a, i) => middle(a, side[(i + 1) % side.length]));
    return [...side, ...middles.slice(0, side.length === 2 ? 1 : undefined)];
  });
}

/** A face of a solid element, or an edge of a plane one. */
export interface Facet {
  readonly element: number;
  /** `sideSlots` · element + the side's number from 0. */
  readonly side: number;
  readonly corners: number;
  readonly nodes: readonly number[];
}

/** The most sides that an element has. */
export const sideSlots = 6;

/** In `neighboursOf`, a side with nothing behind it, and a slot that is no side. */
const [open, unused] = [-1, -2];

/** For each side, the element behind it, or a negative number. */
export function neighboursOf(mesh: Mesh): Int32Array {
  const behind = new Int32Array(sideSlots * elementCount(mesh)).fill(unused);
  // Sides wait for their twin in a list under their lowest node, known by their highest and the sum.
  const head = new Int32Array(nodeCount(mesh)).fill(-1);
  const [next, highest, total] = [0, 1, 2].map(() => new Int32Array(behind.length));
  let element = 0;
  for (const { type, nodes } of mesh.blocks) {
    const sides = cornersOfSides(type);
    const size = elementShapes[type].nodes;
    for (let at = 0; at < nodes.length; at += size, element++)
      for (let s = 0; s < sides.length; s++) {
        const corners = sides[s];
        let low = nodes[at + corners[0]];
        let high = low;
        let sum = low;
        for (let i = 1; i < corners.length; i++) {
          const node = nodes[at + corners[i]];
          if (node < low) low = node;
          if (node > high) high = node;
          sum = (sum + node) | 0;
        }
        const side = sideSlots * element + s;
        let twin = head[low];
        while (twin >= 0 && (highest[twin] !== high || total[twin] !== sum)) twin = next[twin];
        behind[side] = twin < 0 ? open : Math.floor(twin / sideSlots);
        if (twin >= 0) behind[twin] = element;
        else {
          next[side] = head[low];
          highest[side] = high;
          total[side] = sum;
          head[low] = side;
        }
      }
  }
  return behind;
}

/** The facets whose side is `wanted`. */
export function facetsWhere(mesh: Mesh, wanted: (side: number) => boolean): Facet[] {
  const facets: Facet[] = [];
  let element = 0;
  for (const { type, nodes } of mesh.blocks) {
    const [sides, corners] = [nodesOfSides(type), cornersOfSides(type)];
    const size = elementShapes[type].nodes;
    for (let at = 0; at < nodes.length; at += size, element++)
      for (let s = 0; s < sides.length; s++) {
        const side = sideSlots * element + s;
        if (!wanted(side)) continue;
        const own: number[] = [];
        for (const a of sides[s]) own.push(nodes[at + a]);
        facets.push({ element, side, corners: corners[s].length, nodes: own });
      }
  }
  return facets;
}

/** The facets that belong to one element only. */
export function surfaceOf(mesh: Mesh, neighbours: Int32Array = neighboursOf(mesh)): Facet[] {
  return facetsWhere(mesh, (side) => neighbours[side] === open);
}

/** Ascending, each once. */
export function nodesOfFacets(facets: readonly Facet[]): Int32Array {
  const nodes = new Set<number>();
  for (const facet of facets) for (const node of facet.nodes) nodes.add(node);
  return Int32Array.from(nodes).sort();
}

/** Calls `visit` for every node of every element. */
export function forEachElementNode(
  mesh: Mesh,
  visit: (element: number, node: number) => void,
): void {
  let element = 0;
  for (const { type, nodes } of mesh.blocks) {
    const size = elementShapes[type].nodes;
    for (let at = 0; at < nodes.length; at += size, element++)
      for (let a = 0; a < size; a++) visit(element, nodes[at + a]);
  }
}

/** The mean of each element's nodes. */
export function centresOf(mesh: Mesh): Vector[] {
  const sums = new Array<Vector>(elementCount(mesh)).fill(origin);
  const counts = new Int32Array(sums.length);
  forEachElementNode(mesh, (element, node) => {
    sums[element] = plus(sums[element], vectorAt(mesh.coordinates, node));
    counts[element]++;
  });
  return sums.map((sum, element) => sum.map((x) => x / counts[element]));
}
