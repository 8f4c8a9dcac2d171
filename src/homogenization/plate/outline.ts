import { InputError } from '../../base/errors';
import { norm, type Vector } from '../../math/vector';
import { findLattice, latticeVolume } from '../../mesh/lattice';
import { boundingBox, type Mesh } from '../../mesh/mesh';
import { boxFaces, flatBox, type Outline } from '../../mesh/outline';
import type { Facet } from '../../mesh/topology';

/** A cell that repeats by two vectors in its plane. Its top and bottom may have any shape. */
export function plateOutline(
  mesh: Mesh,
  surface: readonly Facet[],
  given?: readonly Vector[],
): Outline {
  const thickness = boundingBox(mesh.coordinates).size[2];
  const sides = boxFaces(mesh, surface).slice(0, 4);
  if (!given && sides.every(({ area }) => area > 0)) {
    const outline = flatBox(mesh, sides);
    return { ...outline, volume: outline.volume * thickness };
  }
  const lattice =
    given ??
    findLattice(mesh, surface)?.filter((vector) => Math.abs(vector[2]) < 1e-6 * norm(vector));
  if (lattice?.length !== 2)
    throw new InputError(
      'the mesh does not repeat along x and y: it has no flat sides opposite each other',
      {
        file: mesh.source,
        remedy:
          'Lay the plate in the x-y plane, or give the two vectors by which it repeats as "lattice"',
      },
    );
  const volume = latticeVolume(lattice) * thickness;
  return { mesh, shape: 'lattice', lattice, volume, facets: surface, flattened: 0 };
}
