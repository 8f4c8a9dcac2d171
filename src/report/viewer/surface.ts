/** The triangles and lines that show a body: its outer faces, and the section in a cut plane. */

import { elementShapes } from '../../core/elements';
import { meshOfImage } from '../../mesh/image';
import type { Mesh } from '../../mesh/mesh';
import { edgesOf, facetsWhere, neighboursOf, sideSlots } from '../../mesh/topology';
import type { Scene } from '../model';

/** What lies beyond `level` along `axis`, in the undeformed body, is cut away. */
export interface Cut {
  readonly axis: number;
  readonly level: number;
  /** 1 if that is the higher side, or -1. */
  readonly side: number;
}

/** Each vertex lies between two nodes, so that fields and displacements can be put on it later. */
export class Surface {
  readonly from: number[] = [];
  readonly to: number[] = [];
  readonly share: number[] = [];
  readonly element: number[] = [];
  readonly triangles: number[] = [];
  readonly lines: number[] = [];

  addVertex(element: number, from: number, to: number = from, share: number = 0): number {
    this.from.push(from);
    this.to.push(to);
    this.share.push(share);
    return this.element.push(element) - 1;
  }

  /** A face, by its corners and then the middles of its edges, if it has any. */
  addFace(element: number, nodes: readonly number[], corners: number): void {
    const vertices = nodes.map((node) => this.addVertex(element, node));
    if (nodes.length === corners) return this.addPolygon(vertices);
    const middles = vertices.slice(corners);
    middles.forEach((middle, i) => {
      const [corner, next] = [vertices[i], vertices[(i + 1) % corners]];
      this.triangles.push(corner, middle, middles[(i + corners - 1) % corners]);
      this.lines.push(corner, middle, middle, next);
    });
    this.addFan(middles);
  }

  addPolygon(ring: readonly number[]): void {
    this.addFan(ring);
    ring.forEach((vertex, i) => this.lines.push(vertex, ring[(i + 1) % ring.length]));
  }

  /** Nodal values, [node][width], at the vertices. */
  interpolate(values: ArrayLike<number>, width: number): Float32Array {
    const { from, to, share } = this;
    const out = new Float32Array(width * from.length);
    for (let v = 0; v < from.length; v++)
      for (let i = 0; i < width; i++)
        out[width * v + i] =
          (1 - share[v]) * values[width * from[v] + i] + share[v] * values[width * to[v] + i];
    return out;
  }

  private addFan(ring: readonly number[]): void {
    for (let i = 2; i < ring.length; i++) this.triangles.push(ring[0], ring[i - 1], ring[i]);
  }
}

export function meshOfScene({ body }: Scene): Mesh {
  if ('blocks' in body) return { source: '', ...body, elementSets: [], nodeSets: [] };
  const values = new Int32Array(body.shape.reduce((count, n) => count * n));
  return meshOfImage({ source: '', shape: body.shape, values }, body.spacing);
}

const neighbourCache = new WeakMap<Mesh, Int32Array>();

export function outerSurface(mesh: Mesh, isShown: (element: number) => boolean): Surface {
  const surface = new Surface();
  if (mesh.dimension === 3) {
    const neighbours = neighbourCache.get(mesh) ?? neighboursOf(mesh);
    neighbourCache.set(mesh, neighbours);
    const isOuter = (side: number): boolean =>
      isShown(Math.floor(side / sideSlots)) && (neighbours[side] < 0 || !isShown(neighbours[side]));
    for (const { element, nodes, corners } of facetsWhere(mesh, isOuter))
      surface.addFace(element, nodes, corners);
    return surface;
  }
  let element = 0;
  for (const { type, nodes } of mesh.blocks) {
    const { nodes: size, corners } = elementShapes[type];
    for (let at = 0; at < nodes.length; at += size, element++)
      if (isShown(element)) surface.addFace(element, [...nodes.subarray(at, at + size)], corners);
  }
  return surface;
}

export function sectionOf(
  mesh: Mesh,
  isShown: (element: number) => boolean,
  { axis, level }: Cut,
): Surface {
  const surface = new Surface();
  const x = mesh.coordinates;
  const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
  let element = 0;
  for (const { type, nodes } of mesh.blocks) {
    const { nodes: size, corners } = elementShapes[type];
    // A curved edge is two straight ones, as it is on the outer faces.
    const edges = edgesOf(type).flatMap(([a, b], i) =>
      size > corners
        ? [
            [a, corners + i],
            [corners + i, b],
          ]
        : [[a, b]],
    );
    for (let at = 0; at < nodes.length; at += size, element++) {
      let beyond = 0;
      for (let a = 0; a < size; a++) if (x[3 * nodes[at + a] + axis] > level) beyond++;
      if (beyond === 0 || beyond === size || !isShown(element)) continue;

      const crossings = edges.flatMap(([a, b]) => {
        const [from, to] = [nodes[at + a], nodes[at + b]];
        const [near, far] = [x[3 * from + axis] - level, x[3 * to + axis] - level];
        if (near > 0 === far > 0) return [];
        const share = near / (near - far);
        const along = (i: number): number => (1 - share) * x[3 * from + i] + share * x[3 * to + i];
        return [{ vertex: surface.addVertex(element, from, to, share), u: along(u), v: along(v) }];
      });
      const mean = (key: 'u' | 'v'): number =>
        crossings.reduce((sum, point) => sum + point[key], 0) / crossings.length;
      const [uMean, vMean] = [mean('u'), mean('v')];
      const angle = (point: { u: number; v: number }): number =>
        Math.atan2(point.v - vMean, point.u - uMean);
      surface.addPolygon(crossings.sort((a, b) => angle(a) - angle(b)).map(({ vertex }) => vertex));
    }
  }
  return surface;
}
