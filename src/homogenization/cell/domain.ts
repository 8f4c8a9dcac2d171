/** A mesh as a periodic cell: its box, its ties, and the body that has the average strain in B. */

import { InputError } from '../../base/errors';
import type { Core } from '../../core/core';
import { channels, type Constraints } from '../../core/kernels';
import { Body, type Section } from '../../fe/body';
import { tiedTo } from '../../fe/constraints';
import type { Kinematics } from '../../material/kinematics';
import { boundingBox, type Box, describeNode, type Mesh, nodeCount } from '../../mesh/mesh';
import { pairFaces } from '../../mesh/periodic';
import { connectedNodes, Groups } from '../../mesh/pieces';

export interface CellDomain {
  readonly mesh: Mesh;
  readonly box: Box;
  /** Of the whole cell, pores included. A 2D cell has unit depth. */
  readonly volume: number;
  /** On the fluctuation. */
  readonly constraints: Constraints;
}

export function periodicDomain(mesh: Mesh): CellDomain {
  const box = boundingBox(mesh.coordinates);
  const images = new Groups(nodeCount(mesh));
  const pieces = connectedNodes(mesh);
  for (let axis = 0; axis < mesh.dimension; axis++) {
    const { pairs, unmatched } = pairFaces(mesh, box, axis);
    if (unmatched.length > 0)
      throw new InputError(
        `the cell is not periodic along ${'xyz'[axis]}: this and ${unmatched.length - 1} more nodes have no partner on the opposite face`,
        {
          file: mesh.source,
          place: describeNode(mesh, unmatched[0]),
          remedy: 'Mesh opposite faces alike (in Gmsh: Periodic Surface)',
        },
      );
    for (const [node, image] of pairs) {
      images.join(node, image);
      pieces.join(node, image);
    }
  }

  const loose = pieces.numbered().groupOf.indexOf(1);
  if (loose >= 0)
    throw new InputError('the piece with this node is not connected to the rest of the cell', {
      file: mesh.source,
      place: describeNode(mesh, loose),
      remedy: 'Merge the nodes where the phases meet (in Gmsh: BooleanFragments)',
    });

  const { count, groupOf } = images.numbered();
  const volume = box.size.slice(0, mesh.dimension).reduce((product, side) => product * side);
  return { mesh, box, volume, constraints: tiedTo(groupOf, count) };
}

/** Strain = average strain + B · fluctuation, with the average strain as the macro unknowns. */
export function cellBody(
  core: Core,
  { mesh, constraints }: CellDomain,
  kinematics: Kinematics,
  sections: readonly Section[],
): Body {
  const terms = Array.from({ length: kinematics.size }, (_, row) => ({
    row,
    unknown: row,
    channel: channels.value,
    coefficient: 1,
  }));
  const macro = { count: kinematics.size, terms };
  return new Body(core, { mesh, kinematics, sections, constraints, macro });
}

/** Flags the macro unknowns, and the first master, which holds the cell against translation. */
export function cellSupports({ kernels }: Body): Uint8Array {
  return new Uint8Array(kernels.size).fill(1, 0, kernels.components).fill(1, kernels.nodalSize);
}
