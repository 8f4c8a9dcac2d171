/**
 * Triangles or tetrahedra in a box whose opposite faces are one, so that every change to the mesh
 * keeps it periodic. A *vertex* is a node as an element sees it: 8 · node, plus a bit for each axis
 * along which it is the node's copy on the far face.
 */

import { minus, type Vector } from '../../math/vector';
import type { Placed, Surface } from '../geometry';

export interface TorusNode {
  x: Vector;
  /** A bit for each axis along which it lies in a face of the box, and has to stay there. */
  readonly faces: number;
  readonly elements: Simplex[];
  /** The surfaces that it lies on. */
  readonly on: Surface[];
}

export interface Simplex {
  readonly vertices: number[];
  /** Of the background grid. */
  readonly cell: number;
  owner: Placed | undefined;
  /** It may still lie in the shape that is being cut out. */
  open: boolean;
}

/** The corners of a grid cell are numbered by their bits. All pieces share its main diagonal. */
const pieces = { 2: '013 032', 3: '0137 0517 0327 0267 0457 0647' };

/** 2 times the area, or 6 times the volume, spanned by the edges from one corner. */
export function determinant([a, b, c]: readonly Vector[]): number {
  if (!c) return a[0] * b[1] - a[1] * b[0];
  return (
    a[0] * (b[1] * c[2] - b[2] * c[1]) -
    a[1] * (b[0] * c[2] - b[2] * c[0]) +
    a[2] * (b[0] * c[1] - b[1] * c[0])
  );
}

export class Torus {
  readonly nodes: TorusNode[] = [];
  /** The elements that came from each cell of the background grid. */
  readonly cells: Simplex[][] = [];

  constructor(
    readonly dimension: 2 | 3,
    readonly size: Vector,
    readonly counts: Vector,
  ) {
    const [nx, ny, nz] = counts;
    const indexOf = (cell: number): number[] => [
      cell % nx,
      Math.floor(cell / nx) % ny,
      Math.floor(cell / (nx * ny)),
    ];
    for (let cell = 0; cell < nx * ny * nz; cell++) {
      const index = indexOf(cell);
      const x = index.map((i, axis) => (i * size[axis]) / counts[axis]);
      this.addNode(
        x,
        bitsWhere((axis) => index[axis] === 0),
      );
    }
    const split = pieces[dimension].split(' ').map((word) => [...word].map(Number));
    for (let cell = 0; cell < nx * ny * nz; cell++) {
      const index = indexOf(cell);
      // Mirroring every other cell leaves the mesh without a preferred diagonal.
      const mirror = bitsWhere((axis) => index[axis] % 2 === 1);
      const vertexAt = (corner: number): number => {
        const at = index.map((i, axis) => i + (((corner ^ mirror) >> axis) & 1));
        const node = (at[0] % nx) + nx * ((at[1] % ny) + ny * (at[2] % nz));
        return 8 * node + bitsWhere((axis) => at[axis] === counts[axis]);
      };
      this.cells.push([]);
      for (const corners of split) {
        const vertices = corners.map(vertexAt);
        if (this.measure(vertices) < 0) vertices.push(...vertices.splice(-2).reverse());
        this.addElement({ vertices, cell, owner: undefined, open: false });
      }
    }
  }

  nodeOf(vertex: number): TorusNode {
    return this.nodes[vertex >> 3];
  }

  position(vertex: number): Vector {
    const { x } = this.nodeOf(vertex);
    return (vertex & 7) === 0
      ? x
      : x.map((value, axis) => value + ((vertex >> axis) & 1) * this.size[axis]);
  }

  /** The `determinant` of a simplex. */
  measure(vertices: readonly number[]): number {
    const from = this.position(vertices[0]);
    return determinant(vertices.slice(1).map((vertex) => minus(this.position(vertex), from)));
  }

  /** The faces of the box that an edge lies in. */
  facesOf(a: number, b: number): number {
    return this.nodeOf(a).faces & this.nodeOf(b).faces & ~(a ^ b) & 7;
  }

  /** The elements that have some vertices, or their copies on another face; with the bits of that copy. */
  elementsWith(vertices: readonly number[]): { element: Simplex; bits: number }[] {
    const common = vertices.reduce((bits, vertex) => bits & vertex, 7);
    const first = vertices[0] - common;
    const found: { element: Simplex; bits: number }[] = [];
    for (const element of this.nodeOf(first).elements)
      for (const own of element.vertices) {
        if (own >> 3 !== first >> 3 || (own & first) !== first) continue;
        const bits = own - first;
        const has = (vertex: number): boolean =>
          ((vertex - common) & bits) === 0 && element.vertices.includes(vertex - common + bits);
        if (vertices.every(has)) found.push({ element, bits });
      }
    return found;
  }

  /** Halves the elements around an edge at a new node. Returns its vertex between `a` and `b`. */
  split(a: number, b: number, share: number, made: (element: Simplex) => void): number {
    const common = a & b & 7;
    const [from, to] = [this.position(a - common), this.position(b - common)];
    const middle =
      8 *
      this.addNode(
        from.map((x, axis) => x + share * (to[axis] - x)),
        this.facesOf(a, b),
      );
    for (const { element, bits } of this.elementsWith([a, b])) {
      const { vertices } = element;
      const other = { ...element, vertices: [...vertices] };
      other.vertices[vertices.indexOf(a - common + bits)] = middle + bits;
      vertices[vertices.indexOf(b - common + bits)] = middle + bits;
      const { elements } = this.nodeOf(b);
      if (vertices.every((vertex) => vertex >> 3 !== b >> 3))
        elements.splice(elements.indexOf(element), 1);
      this.nodeOf(middle).elements.push(element);
      this.addElement(other);
      made(other);
    }
    return middle + common;
  }

  private addNode(x: Vector, faces: number): number {
    return this.nodes.push({ x, faces, elements: [], on: [] }) - 1;
  }

  private addElement(element: Simplex): void {
    this.cells[element.cell].push(element);
    for (const vertex of element.vertices) {
      const { elements } = this.nodeOf(vertex);
      if (elements.at(-1) !== element) elements.push(element);
    }
  }
}

function bitsWhere(test: (axis: number) => boolean): number {
  return +test(0) + 2 * +test(1) + 4 * +test(2);
}

/** The same number for an edge and its copies on other faces. */
export function edgeKey(a: number, b: number): number {
  const common = a & b & 7;
  return (Math.min(a, b) - common) * 2 ** 26 + Math.max(a, b) - common;
}
