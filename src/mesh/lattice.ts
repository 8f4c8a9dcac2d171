/** The vectors by which a cell repeats: two in 2D, three in 3D. */

import { cross } from '../math/rotation';
import { inner, minus, norm, origin, plus, times, type Vector, vectorAt } from '../math/vector';
import { planeOf } from './facet-geometry';
import { boundingBox, type Mesh } from './mesh';
import { type Facet, nodesOfFacets } from './topology';

/** A 2D cell has unit depth. */
export function latticeVolume([a, b, c = [0, 0, 1]]: readonly Vector[]): number {
  return Math.abs(inner(cross(a, b), c));
}

/** The same lattice in its shortest vectors, found greedily. */
function reduced(lattice: readonly Vector[]): Vector[] {
  const basis = [...lattice];
  for (let changed = true; changed;) {
    changed = false;
    for (let i = 0; i < basis.length; i++)
      for (const other of basis.filter((_, j) => j !== i)) {
        const share = inner(basis[i], other) / inner(other, other);
        if (!(Math.abs(share) > 0.501)) continue;
        basis[i] = plus(basis[i], other, -Math.round(share));
        changed = true;
      }
  }
  return basis;
}

/** The shifts to the images that may touch the cell; of two opposite ones, only one. */
export function shiftsOf(lattice: readonly Vector[]): Vector[] {
  const square = lattice.every((a, i) => lattice.every((b, j) => i === j || inner(a, b) === 0));
  const steps = square ? [0, 1, -1] : [0, 1, -1, 2, -2];
  const shifts: Vector[] = [];
  let spanned = [origin];
  for (const vector of reduced(lattice)) {
    const layer = (step: number): Vector[] => spanned.map((shift) => plus(shift, vector, step));
    shifts.push(...steps.filter((step) => step > 0).flatMap(layer));
    spanned = steps.flatMap(layer);
  }
  return shifts;
}

interface Face {
  readonly normal: Vector;
  readonly level: number;
  area: number;
  moment: Vector;
}

/** The flat faces that have the whole mesh behind them, among the largest. */
function outerFaces(mesh: Mesh, surface: readonly Facet[], reach: number): Face[] {
  const faces = new Map<string, Face>();
  for (const facet of surface) {
    const { normal, centre, area } = planeOf(mesh, facet);
    const level = inner(normal, centre);
    const key = [...normal, level / (1e3 * reach)].map((x) => Math.round(50 * x + 0.382)).join();
    const face = faces.get(key) ?? { normal, level, area: 0, moment: origin };
    faces.set(key, face);
    face.area += area;
    face.moment = plus(face.moment, centre, area);
  }
  const nodes = nodesOfFacets(surface);
  return [...faces.values()]
    .sort((a, b) => b.area - a.area)
    .slice(0, 60)
    .filter(({ normal, level }) =>
      nodes.every((node) => inner(normal, vectorAt(mesh.coordinates, node)) < level + reach),
    );
}

/**
 * The lattice of a convex cell with flat faces, such as a turned box, a rhombic or hexagonal prism
 * or a truncated octahedron: the shifts between its opposite faces, if they all fit one lattice.
 */
export function findLattice(mesh: Mesh, surface: readonly Facet[]): Vector[] | undefined {
  const reach = 1e-4 * Math.max(...boundingBox(mesh.coordinates).size);
  const faces = outerFaces(mesh, surface, reach);
  const centreOf = ({ moment, area }: Face): Vector => times(moment, 1 / area);
  const shifts = faces.flatMap((face, i) =>
    faces
      .slice(0, i)
      .filter((other) => inner(other.normal, face.normal) < -0.9999)
      .map((other) => minus(centreOf(face), centreOf(other))),
  );
  if (shifts.length > 7) return undefined;

  let bases: Vector[][] = [[]];
  for (let i = 0; i < mesh.dimension; i++)
    bases = bases.flatMap((basis) => shifts.map((shift) => [...basis, shift]));
  const basis = bases.find((candidate) => {
    const volume = latticeVolume(candidate);
    if (volume < 1e-3 * candidate.reduce((product, vector) => product * norm(vector), 1))
      return false;
    // By Cramer's rule, these ratios are the coordinates of a shift in the basis.
    return shifts.every((shift) =>
      candidate.every((_, i) => {
        const ratio = latticeVolume(candidate.map((v, j) => (i === j ? shift : v))) / volume;
        return Math.abs(ratio - Math.round(ratio)) < 2e-3 && ratio < 2.5;
      }),
    );
  });
  return basis?.map((shift) => alongCorners(mesh, surface, shift, 20 * reach));
}

/** Centres of unlike meshes give a shift only roughly; the extreme nodes of the faces fix it. */
function alongCorners(mesh: Mesh, surface: readonly Facet[], rough: Vector, reach: number): Vector {
  const points = Array.from(nodesOfFacets(surface), (node) => vectorAt(mesh.coordinates, node));
  const extremes = shiftsOf([
    [1, 0.13, 0.07],
    [-0.11, 1, 0.17],
    [0.05, -0.19, 1],
  ]).map((direction) =>
    points.reduce((best, x) => (inner(x, direction) > inner(best, direction) ? x : best)),
  );
  for (const corner of extremes)
    for (const sign of [1, -1]) {
      const partner = points.find((x) => norm(minus(x, plus(corner, rough, sign))) < reach);
      if (partner) return times(minus(partner, corner), sign);
    }
  return rough;
}
