/** What a mesh stands for as a cell: its box, a cell of some lattice, or whatever it encloses. */

import { InputError } from '../base/errors';
import { axisVector, inner, minus, type Vector, vectorAt } from '../math/vector';
import { enclosedVolume, planeOf } from './facet-geometry';
import { findLattice, latticeVolume } from './lattice';
import { boundingBox, type Mesh, nodeCount } from './mesh';
import { Groups } from './pieces';
import { type Facet, nodesOfFacets } from './topology';

/** Nodes this far from a face of the box, as a share of its size, are meant to lie in it. */
const flatness = 1e-3;

export interface Outline {
  /** With the faces of a box made flat. */
  readonly mesh: Mesh;
  readonly shape: 'box' | 'lattice' | 'free';
  /** Absent for a free shape. */
  readonly lattice?: readonly Vector[];
  /** Pores included. A 2D cell has unit depth. */
  readonly volume: number;
  /** Those on the outside. For a lattice they may include the walls of pores. */
  readonly facets: readonly Facet[];
  /** The farthest that a node was moved to make the faces flat. */
  readonly flattened: number;
}

/** `periodic` tells whether a shape that only touches its box on all sides stands for that box. */
export function outlineOf(
  mesh: Mesh,
  surface: readonly Facet[],
  periodic: boolean,
  given?: readonly Vector[],
): Outline {
  const ofLattice = (lattice: readonly Vector[]): Outline => {
    const volume = latticeVolume(lattice);
    return { mesh, shape: 'lattice', lattice, volume, facets: surface, flattened: 0 };
  };
  if (given) return ofLattice(given);

  const { size } = boundingBox(mesh.coordinates);
  const faces = boxFaces(mesh, surface);
  const volume = size.slice(0, mesh.dimension).reduce((product, side) => product * side);
  const closed = faces.every(({ area }, i) => area * size[i >> 1] > 0.999 * volume);
  if (closed) return flatBox(mesh, faces);

  const found = findLattice(mesh, surface);
  if (found && latticeVolume(found) < 0.999 * volume) return ofLattice(found);
  const touches = faces.every(({ area }) => area > 0);
  if (periodic && touches) return flatBox(mesh, faces);
  const shell = outerShell(mesh, surface);
  if (touches && !isConvex(mesh, shell)) return flatBox(mesh, faces);
  return { mesh, shape: 'free', volume: enclosedVolume(mesh, shell), facets: shell, flattened: 0 };
}

interface BoxFace {
  readonly facets: Facet[];
  area: number;
}

/** In the order low x, high x, low y and so on. */
export function boxFaces(mesh: Mesh, surface: readonly Facet[]): BoxFace[] {
  const { low, size } = boundingBox(mesh.coordinates);
  const faces = Array.from({ length: 2 * mesh.dimension }, (): BoxFace => ({
    facets: [],
    area: 0,
  }));
  for (const facet of surface) {
    const { normal, area, radius } = planeOf(mesh, facet);
    const axis = normal.findIndex((value) => Math.abs(value) > 0.99);
    if (axis < 0) continue;
    const side = normal[axis] > 0 ? 1 : 0;
    const level = low[axis] + side * size[axis];
    const reach = Math.min(flatness * size[axis], 0.1 * radius);
    if (facet.nodes.some((node) => Math.abs(mesh.coordinates[3 * node + axis] - level) > reach))
      continue;
    faces[2 * axis + side].facets.push(facet);
    faces[2 * axis + side].area += area;
  }
  return faces;
}

/** It repeats along the axes whose faces are given. */
export function flatBox(rough: Mesh, faces: readonly BoxFace[]): Outline {
  const coordinates = rough.coordinates.slice();
  let flattened = 0;
  const levels = faces.map(({ facets }, i) => {
    const places = nodesOfFacets(facets).map((node) => 3 * node + (i >> 1));
    const median = Float64Array.from(places, (at) => coordinates[at]).sort()[places.length >> 1];
    for (const at of places) {
      flattened = Math.max(flattened, Math.abs(coordinates[at] - median));
      coordinates[at] = median;
    }
    return median;
  });
  const lattice = Array.from({ length: faces.length / 2 }, (_, axis) =>
    axisVector(axis, levels[2 * axis + 1] - levels[2 * axis]),
  );
  const facets = faces.flatMap((face) => face.facets);
  const mesh = { ...rough, coordinates };
  return { mesh, shape: 'box', lattice, volume: latticeVolume(lattice), facets, flattened };
}

/** The connected surface that has the node of lowest x. */
function outerShell(mesh: Mesh, surface: readonly Facet[]): Facet[] {
  if (surface.length === 0)
    throw new InputError('the mesh has no outer surface, so its elements lie on each other', {
      file: mesh.source,
      remedy: 'Remove the elements that are there twice',
    });
  const groups = new Groups(nodeCount(mesh));
  for (const { nodes } of surface) for (const node of nodes) groups.join(nodes[0], node);
  const x = mesh.coordinates;
  const lowest = nodesOfFacets(surface).reduce((a, b) => (x[3 * b] < x[3 * a] ? b : a));
  return surface.filter(({ nodes }) => groups.leader(nodes[0]) === groups.leader(lowest));
}

/** Judged on a sample of the facets, and with room for the facets of a curved outline. */
function isConvex(mesh: Mesh, shell: readonly Facet[]): boolean {
  const stride = Math.ceil(shell.length / 500);
  const sample = shell.filter((_, i) => i % stride === 0);
  const points = sample.map(({ nodes }) => vectorAt(mesh.coordinates, nodes[0]));
  const reach = 0.02 * Math.max(...boundingBox(mesh.coordinates).size);
  return sample.every((facet) => {
    const { normal, centre } = planeOf(mesh, facet);
    return points.every((x) => inner(normal, minus(x, centre)) < reach);
  });
}
