/** Shape functions and integrals on facets. Reference coordinates s and t run from 0 to 1. */

import { cross } from '../math/rotation';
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
} from '../math/vector';
import type { Mesh } from './mesh';
import type { Facet } from './topology';

/** Points (s, t, weight). */
export type Rule = readonly (readonly [number, number, number])[];

const gauss = [-1, 1].flatMap((sign) => [
  [0.5 + sign * 0.16999052179242813, 0.32607257743127305],
  [0.5 + sign * 0.4305681557970263, 0.17392742256872692],
]);
const squareRule: Rule = gauss.flatMap(([s, u]) => gauss.map(([t, v]) => [s, t, u * v] as const));

/** By the number of corners; exact to degree 6. */
export const facetRules: Readonly<Record<number, Rule>> = {
  2: gauss.map(([s, weight]) => [s, 0, weight]),
  3: squareRule.map(([s, t, weight]) => [s, t * (1 - s), weight * (1 - s)]),
  4: squareRule,
};

export function cornerShapes(corners: number, s: number, t: number): number[] {
  if (corners === 2) return [1 - s, s];
  if (corners === 3) return [1 - s - t, s, t];
  return [(1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t];
}

export function facetShapes({ corners, nodes }: Facet, s: number, t: number): number[] {
  const N = cornerShapes(corners, s, t);
  const [p, q] = [4 * s * (1 - s), 4 * t * (1 - t)];
  const serendipity = [p * (1 - t), q * s, p * t, q * (1 - s)];
  for (let i = 0; corners + i < nodes.length; i++)
    N.push(corners === 4 ? serendipity[i] : 4 * N[i] * N[(i + 1) % corners]);
  for (let i = 0; corners + i < nodes.length; i++) {
    N[i] -= N[corners + i] / 2;
    N[(i + 1) % corners] -= N[corners + i] / 2;
  }
  return N;
}

export function weightedSum(points: readonly Vector[], weights: readonly number[]): Vector {
  return points.reduce((sum, point, a) => plus(sum, point, weights[a]), origin);
}

export function cornersOf(mesh: Mesh, { nodes, corners }: Facet): Vector[] {
  return nodes.slice(0, corners).map((node) => vectorAt(mesh.coordinates, node));
}

export interface FacetPlane {
  readonly centre: Vector;
  /** Outward, of unit length. */
  readonly normal: Vector;
  /** A length in 2D. */
  readonly area: number;
  /** From the centre to the farthest corner. */
  readonly radius: number;
}

/** Of the flat polygon through the corners. */
export function planeOf(mesh: Mesh, facet: Facet): FacetPlane {
  const x = cornersOf(mesh, facet);
  const vector =
    x.length === 2
      ? cross(minus(x[1], x[0]), [0, 0, 1])
      : times(cross(minus(x[2], x[0]), minus(x[3] ?? x[0], x[1])), 0.5);
  let [centre, radius] = [origin, 0];
  for (let a = 0; a < x.length; a++) centre = plus(centre, x[a], 1 / x.length);
  for (let a = 0; a < x.length; a++) radius = Math.max(radius, norm(minus(x[a], centre)));
  return { centre, normal: unit(vector), area: norm(vector), radius };
}

export interface FacetIntegrals {
  /** ∫ N dA for each node. */
  readonly areas: number[];
  /** ∫ N n dA for each node. */
  readonly normals: Vector[];
}

/** A quadrature point of a facet: its shape functions, and their slopes in s and t. */
export interface FacetPoint {
  readonly weight: number;
  readonly N: readonly number[];
  readonly along: readonly number[];
  readonly across: readonly number[];
}

const tables = new Map<number, readonly FacetPoint[]>();

export function pointsOfFacet(facet: Facet): readonly FacetPoint[] {
  const key = 10 * facet.corners + facet.nodes.length;
  // The functions are quadratic in each coordinate, so central differences are exact.
  const slopes = (s: number, t: number, ds: number, dt: number): number[] => {
    const behind = facetShapes(facet, s - ds, t - dt);
    return facetShapes(facet, s + ds, t + dt).map((N, a) => N - behind[a]);
  };
  const table =
    tables.get(key) ??
    facetRules[facet.corners].map(([s, t, weight]) => ({
      weight,
      N: facetShapes(facet, s, t),
      along: slopes(s, t, 0.5, 0),
      across: slopes(s, t, 0, 0.5),
    }));
  tables.set(key, table);
  return table;
}

/** dx/ds and dx/dt at a point of a facet whose nodes are at `x`. An edge extends along z. */
export function tangentsAt(
  { corners }: Facet,
  x: readonly Vector[],
  point: FacetPoint,
): [Vector, Vector] {
  const arms = x.map((own) => minus(own, x[0]));
  return [
    weightedSum(arms, point.along),
    corners === 2 ? [0, 0, 1] : weightedSum(arms, point.across),
  ];
}

/** Over the facet as it is, curved or not. */
export function integralsOf(mesh: Mesh, facet: Facet): FacetIntegrals {
  const x = facet.nodes.map((node) => vectorAt(mesh.coordinates, node));
  const areas = x.map(() => 0);
  const normals = x.map(() => origin);
  for (const point of pointsOfFacet(facet)) {
    const normal = cross(...tangentsAt(facet, x, point));
    point.N.forEach((N, a) => {
      areas[a] += point.weight * N * norm(normal);
      normals[a] = plus(normals[a], normal, point.weight * N);
    });
  }
  return { areas, normals };
}

/** The volume inside closed surfaces. It is negative for the surface of a pore. */
export function enclosedVolume(mesh: Mesh, facets: readonly Facet[]): number {
  const from = vectorAt(mesh.coordinates, 0);
  let volume = 0;
  for (const facet of facets)
    integralsOf(mesh, facet).normals.forEach((normal, a) => {
      volume += inner(normal, minus(vectorAt(mesh.coordinates, facet.nodes[a]), from));
    });
  return volume / mesh.dimension;
}
