/** A mesh as a cell: its solid, its boundary condition, and the body with the average strain in B. */

import { InputError } from '../../base/errors';
import { rounded } from '../../base/wording';
import type { Core } from '../../core/core';
import { channels } from '../../core/kernels';
import type { VoxelGrid } from '../../core/voxels';
import { Body, type Section } from '../../fe/body';
import type { SolverChoice } from '../../fe/linear-solver';
import { type Kinematics, smallStrain, widthOf } from '../../material/kinematics';
import type { Vector } from '../../math/vector';
import { enclosedVolume, planeOf } from '../../mesh/facet-geometry';
import { boundingBox, type Box, describeElement, elementCount, type Mesh } from '../../mesh/mesh';
import { type Outline, outlineOf } from '../../mesh/outline';
import { areaOf, contactsOf, reportSeams, type Seam, seamsOf } from '../../mesh/seams';
import { subsetOf } from '../../mesh/subset';
import { type Facet, neighboursOf, surfaceOf } from '../../mesh/topology';
import { type Boundary, type BoundaryConditions, conditionsOf } from './boundaries';
import { heldElements } from './loose-pieces';

export interface CellDomain extends BoundaryConditions {
  /** Without voids and loose pieces. */
  readonly mesh: Mesh;
  readonly box: Box;
  /** Of the whole cell, pores included. A 2D cell has unit depth. */
  readonly volume: number;
  readonly solver?: SolverChoice;
  /** For the matrix-free solver, if the cell is periodic voxels. */
  readonly grid?: VoxelGrid;
  /** What was done at the boundary, for the result file. */
  readonly description?: Readonly<Record<string, unknown>>;
}

export interface DomainOptions {
  readonly boundary?: Boundary;
  /** Found from the mesh if it is not given. */
  readonly lattice?: readonly Vector[];
  /** For a cell that does not repeat along all of its axes. */
  readonly outline?: (
    mesh: Mesh,
    surface: readonly Facet[],
    lattice?: readonly Vector[],
  ) => Outline;
  /** Flags the elements that are not void. */
  readonly solid?: Uint8Array;
  readonly warn?: (message: string) => void;
}

/** `elements` lists those of the given mesh that the domain keeps. */
export function cellDomain(
  given: Mesh,
  options: DomainOptions = {},
): CellDomain & { readonly elements: Int32Array } {
  const { boundary = 'periodic', warn = (): void => undefined } = options;
  const solid = options.solid ?? new Uint8Array(elementCount(given)).fill(1);
  const periodic = boundary === 'periodic';
  const neighbours = neighboursOf(given);
  const surface = surfaceOf(given, neighbours);
  const outline =
    options.outline?.(given, surface, options.lattice) ??
    outlineOf(given, surface, periodic, options.lattice);
  const { mesh, lattice, volume, shape, flattened } = outline;
  if (periodic && !lattice)
    throw new InputError('the mesh does not repeat: it has no flat faces opposite each other', {
      file: mesh.source,
      remedy:
        'Give the vectors by which it repeats as "lattice", or choose "boundary: minimal" or "affine"',
    });

  const outside = periodic ? outline.facets : outsideOf(outline);
  const bordersOf = (flags: Uint8Array): { facets: Facet[]; seams: Seam[] } => {
    const facets = outside.filter(({ element }) => flags[element]);
    return { facets, seams: periodic && lattice ? seamsOf(mesh, facets, lattice) : [] };
  };
  let borders = bordersOf(solid);
  const contacts =
    boundary === 'affine'
      ? borders.facets.map((facet) => [borders.facets[0], facet])
      : borders.seams.flatMap(contactsOf);
  const held = heldElements(
    mesh,
    neighbours,
    solid,
    contacts.map(([a, b]) => [a.element, b.element]),
  );
  const loose = solid.map((flag, element) => flag - held[element]);
  if (loose.includes(1)) {
    warn(describeLoss(outline, solid, loose));
    borders = bordersOf(held);
  }
  const { facets, seams } = borders;
  if (periodic ? seams.every((seam) => contactsOf(seam).length === 0) : facets.length === 0)
    throw new InputError('the solid does not reach across the cell', {
      file: mesh.source,
      remedy: `Check ${options.lattice ? 'the lattice, and ' : ''}which phase is void`,
    });
  if (periodic && shape === 'box') checkCover(mesh, facets, seams, warn);

  const kept = subsetOf(mesh, held);
  return {
    ...conditionsOf(boundary, { mesh, nodes: kept.nodes, facets, seams }),
    mesh: kept.mesh,
    elements: kept.elements,
    box: boundingBox(mesh.coordinates),
    volume,
    description: {
      boundary,
      lattice: lattice?.map((vector) => vector.slice(0, mesh.dimension)),
      faces: periodic ? reportSeams(mesh, seams) : undefined,
      flattened: flattened || undefined,
    },
  };
}

/** The facets of an outline without the walls of pores. */
function outsideOf({ mesh, shape, lattice, facets }: Outline): readonly Facet[] {
  if (shape !== 'lattice' || !lattice) return facets;
  return [...new Set(seamsOf(mesh, facets, lattice).flatMap(contactsOf).flat())];
}

/** Pieces that float where there is no room to float are a fault of the mesh, and are refused. */
function describeLoss({ mesh, volume }: Outline, solid: Uint8Array, loose: Uint8Array): string {
  const [filled, lost] = [solid, loose].map((flags) => {
    const piece = subsetOf(mesh, flags).mesh;
    return enclosedVolume(piece, surfaceOf(piece)) / volume;
  });
  const first = describeElement(mesh, loose.indexOf(1));
  if (1 - filled < 0.1 * lost)
    throw new InputError('the piece with this element is not connected to the rest of the cell', {
      file: mesh.source,
      place: first,
      remedy: 'Merge the nodes where the phases meet (in Gmsh: BooleanFragments)',
    });
  const axial = mesh.dimension === 2 ? ', along axis 3 too' : '';
  return `Pieces of ${mesh.source} that float, or hang on a hinge, fill ${rounded(100 * lost, 3)} % of the cell (first: ${first}). They are dropped, and count as pores${axial}.`;
}

function checkCover(
  mesh: Mesh,
  facets: readonly Facet[],
  seams: readonly Seam[],
  warn: (message: string) => void,
): void {
  if (seams.reduce((count, { twins }) => count + 2 * twins.length, 0) === facets.length) return;
  const joined = 2 * seams.reduce((sum, seam) => sum + areaOf(mesh, seam), 0);
  const free = 1 - joined / facets.reduce((sum, facet) => sum + planeOf(mesh, facet).area, 0);
  if (free > 0.02)
    warn(
      `The geometry of ${mesh.source} is not periodic: ${rounded(100 * free, 3)} % of the solid on its faces lies opposite a pore, and is left free. That makes the cell too soft; compare with "boundary: affine".`,
    );
}

/** Strain = average strain + B · fluctuation, with the average strain as the macro unknowns. */
export function cellBody(
  core: Core,
  { mesh, constraints, meanGradient, solver, grid }: CellDomain,
  kinematics: Kinematics,
  sections: readonly Section[],
): Body {
  // A scalar field beside the displacement is periodic, and has no average to prescribe.
  const count = kinematics.fields[1]?.value?.row ?? kinematics.size;
  const terms = Array.from({ length: count }, (_, row) => ({
    row,
    unknown: row,
    channel: channels.value,
    coefficient: 1,
  }));
  const macro = { count, terms, meanGradient };
  const method = { solver, grid: kinematics === smallStrain ? grid : undefined };
  return new Body(core, { mesh, kinematics, sections, constraints, macro, ...method });
}

/** Flags the macro unknowns, and the first master, which holds the cell against translation. */
export function cellSupports({ kernels, kinematics }: Body): Uint8Array {
  return new Uint8Array(kernels.size)
    .fill(1, 0, widthOf(kinematics.fields[0]))
    .fill(1, kernels.nodalSize);
}
