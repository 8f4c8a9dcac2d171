/** The common parts of facets that face each other across a seam, with points to integrate them. */

import { cross } from '../math/rotation';
import {
  inner,
  minus,
  norm,
  origin,
  perpendicular,
  plus,
  times,
  type Vector,
} from '../math/vector';
import {
  cornerShapes,
  cornersOf,
  facetRules,
  facetShapes,
  planeOf,
  weightedSum,
} from './facet-geometry';
import { SpatialGrid } from './grid';
import type { Mesh } from './mesh';
import type { Facet } from './topology';

export interface Overlap {
  /** The first, moved by the seam's shift, lies on the second. */
  readonly facets: readonly [Facet, Facet];
  readonly area: number;
  /** The corners of both facets and of their common part, in coordinates of their plane. */
  readonly corners: readonly [Vector[], Vector[]];
  readonly polygon: readonly Vector[];
}

export function overlapsOf(mesh: Mesh, facets: readonly Facet[], shift: Vector): Overlap[] {
  const planes = facets.map((facet) => planeOf(mesh, facet));
  const meanRadius = planes.reduce((sum, { radius }) => sum + radius, 0) / planes.length;
  const largest = planes.reduce((most, { radius }) => Math.max(most, radius), 0);
  const grid = new SpatialGrid<number>(Math.max(4 * meanRadius, largest / 4), origin);
  planes.forEach(({ centre, radius }, i) => grid.add(i, centre, radius));

  const overlaps: Overlap[] = [];
  planes.forEach(({ centre, normal, radius, area }, i) => {
    const moved = plus(centre, shift);
    for (const j of new Set(grid.near(moved, radius))) {
      const other = planes[j];
      const gap = minus(other.centre, moved);
      const facing = inner(normal, other.normal) < -0.99;
      const touching = Math.abs(inner(gap, normal)) < 0.05 * Math.min(radius, other.radius);
      if (!facing || !touching || norm(gap) > radius + other.radius) continue;
      const u = perpendicular(normal);
      const v = mesh.dimension === 2 ? origin : cross(normal, u);
      const flat = (facet: Facet, from: Vector): Vector[] =>
        cornersOf(mesh, facet).map((x) => [inner(minus(x, from), u), inner(minus(x, from), v), 0]);
      const corners = [flat(facets[i], centre), flat(facets[j], moved)] as const;
      const polygon =
        mesh.dimension === 2 ? commonInterval(...corners) : clip(corners[1], corners[0]);
      const common = piecesOf(polygon).reduce((sum, piece) => sum + measureOf(piece), 0);
      if (common > 1e-9 * Math.min(area, other.area))
        overlaps.push({ facets: [facets[i], facets[j]], area: common, corners, polygon });
    }
  });
  return overlaps;
}

/** Calls `visit` with the weight of each point, and the shape functions of both facets there. */
export function integrate(
  { facets, corners, polygon }: Overlap,
  visit: (weight: number, shapes: readonly number[][]) => void,
): void {
  for (const piece of piecesOf(polygon)) {
    const jacobian = measureOf(piece) * (piece.length - 1);
    for (const [s, t, weight] of facetRules[piece.length]) {
      const x = weightedSum(piece, cornerShapes(piece.length, s, t));
      const shapes = facets.map((facet, side) => facetShapes(facet, ...locate(corners[side], x)));
      visit(weight * jacobian, shapes);
    }
  }
}

/** Twice the signed area of a triangle. */
function turn(a: Vector, b: Vector, c: Vector): number {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

function commonInterval(a: readonly Vector[], b: readonly Vector[]): Vector[] {
  const low = Math.max(Math.min(a[0][0], a[1][0]), Math.min(b[0][0], b[1][0]));
  const high = Math.min(Math.max(a[0][0], a[1][0]), Math.max(b[0][0], b[1][0]));
  return high > low ? [low, high].map((x) => [x, 0, 0]) : [];
}

/** Sutherland and Hodgman's clipping by an anticlockwise, convex window. */
function clip(subject: Vector[], window: readonly Vector[]): Vector[] {
  const clipped = window.reduce((polygon: Vector[], a, i) => {
    const b = window[(i + 1) % window.length];
    return polygon.flatMap((p, k) => {
      const q = polygon[(k + 1) % polygon.length];
      const [atP, atQ] = [turn(a, b, p), turn(a, b, q)];
      const crossing = atP * atQ < 0 ? [plus(p, minus(q, p), atP / (atP - atQ))] : [];
      return atP >= 0 ? [p, ...crossing] : crossing;
    });
  }, subject);
  return clipped.length < 3 ? [] : clipped;
}

/** A segment as it is, and a polygon as a fan of triangles. */
function piecesOf(polygon: readonly Vector[]): (readonly Vector[])[] {
  if (polygon.length === 2) return [polygon];
  return polygon.slice(2).map((corner, i) => [polygon[0], polygon[i + 1], corner]);
}

function measureOf([a, b, c]: readonly Vector[]): number {
  return c ? Math.abs(turn(a, b, c)) / 2 : b[0] - a[0];
}

/** The reference coordinates of a point; Newton's method needs one step unless there are 4 corners. */
function locate(corners: readonly Vector[], x: Vector): [number, number] {
  const [a, b, c, d] = corners;
  if (!c) return [(x[0] - a[0]) / (b[0] - a[0]), 0];
  if (!d) return [turn(a, x, c) / turn(a, b, c), turn(a, b, x) / turn(a, b, c)];
  const twist = minus(plus(a, c), plus(b, d));
  let [s, t] = [0.5, 0.5];
  for (let iteration = 0; iteration < 5; iteration++) {
    const [along, across] = [plus(minus(b, a), twist, t), plus(minus(d, a), twist, s)];
    const miss = minus(x, plus(plus(a, times(along, s)), minus(d, a), t));
    const jacobian = turn(origin, along, across);
    s += turn(origin, miss, across) / jacobian;
    t += turn(origin, along, miss) / jacobian;
  }
  return [s, t];
}
