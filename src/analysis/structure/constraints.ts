/** The ties and the cyclic symmetry of a part, as constraints. Every node stays a master. */

import { InputError } from '../../base/errors';
import type { Constraints } from '../../core/kernels';
import { unconstrained } from '../../fe/constraints';
import { requireSupport } from '../../fe/supports';
import { identity } from '../../math/dense';
import { cross } from '../../math/rotation';
import { axisVector, minus, vectorAt } from '../../math/vector';
import { describeNode, type Mesh, nodeCount } from '../../mesh/mesh';
import type { Sector } from './sector';
import { type Tie, withPoints } from './ties';

export interface Layout {
  readonly constraints: Constraints;
  /** Flags the unknowns on which nothing depends. */
  readonly idle: Uint8Array;
}

export interface Links {
  /** The unknowns of a node: three displacements, one scalar, or both. */
  readonly width: number;
  readonly ties: readonly Tie[];
  readonly sector?: Sector;
  /** As [node][6]. A displacement that is prescribed leaves its tie, as on a plane of symmetry. */
  readonly prescribed: Uint8Array;
}

/** For each node, the matrix by which each of its masters acts on it. */
class Dependence {
  private readonly terms: Map<number, Float64Array>[];

  constructor(
    nodes: number,
    private readonly width: number,
    readonly idle: Uint8Array,
  ) {
    this.terms = Array.from({ length: nodes }, (_, node) => new Map([[node, identity(width)]]));
  }

  isOwn(node: number, i: number): boolean {
    return this.terms[node].get(node)?.[(this.width + 1) * i] === 1;
  }

  /** Takes a component from its own master. */
  release(node: number, i: number): void {
    this.add(node, i, node, i, -1);
    this.idle[this.width * node + i] = 1;
  }

  add(node: number, i: number, master: number, k: number, weight: number): void {
    const { terms, width } = this;
    const matrix = terms[node].get(master) ?? new Float64Array(width * width);
    terms[node].set(master, matrix);
    matrix[width * i + k] += weight;
  }

  /** Adds a multiple of all that a component of another node depends on. */
  follow(node: number, i: number, other: number, k: number, weight: number): void {
    for (const [master, matrix] of this.terms[other])
      for (let j = 0; j < this.width; j++)
        this.add(node, i, master, j, weight * matrix[this.width * k + j]);
  }

  constraints(masters: number): Constraints {
    const { terms } = this;
    const start = new Int32Array(terms.length + 1);
    terms.forEach(({ size }, node) => (start[node + 1] = start[node] + size));
    const master = Int32Array.from(terms.flatMap((own) => [...own.keys()]));
    const weight = Float64Array.from(
      terms.flatMap((own) => [...own.values()].flatMap((matrix) => [...matrix])),
    );
    return { masters, start, master, weight };
  }
}

/** Each tie adds two masters after the nodes: its point's motion, and its rotation. */
export function layoutOf(mesh: Mesh, links: Links, warn: (message: string) => void): Layout {
  const { width, ties, sector } = links;
  const count = nodeCount(mesh);
  const masters = count + 2 * ties.length;
  const idle = new Uint8Array(width * masters).fill(1, width * count);
  for (let node = 0; mesh.dimension === 2 && width > 1 && node < count; node++)
    idle[width * node + 2] = 1;
  if (ties.length === 0 && !sector) return { constraints: unconstrained(count), idle };

  const dependence = new Dependence(count, width, idle);
  ties.forEach((tie, t) => {
    tie.follows.forEach(
      (does, i) => (idle[width * (count + 2 * t + Math.floor(i / 3)) + (i % 3)] = +!does),
    );
    const released = addTie(dependence, mesh, tie, count + 2 * t, links.prescribed);
    if (released > 0)
      warn(
        `${released} displacements of nodes that are tied to "${tie.name}" are also prescribed. They are left out of the tie, in all steps.`,
      );
  });
  if (sector) addSector(dependence, sector, width);
  return { constraints: dependence.constraints(masters), idle };
}

/** Returns how many displacements were left out. */
function addTie(
  dependence: Dependence,
  mesh: Mesh,
  tie: Tie,
  master: number,
  prescribed: Uint8Array,
): number {
  const { name, nodes, point, follows, governs, reach } = tie;
  let released = 0;
  for (const node of nodes) {
    const arm = minus(vectorAt(mesh.coordinates, node), point);
    for (let i = 0; i < 3; i++) {
      if (!governs[i]) continue;
      if (!dependence.isOwn(node, i))
        throw new InputError(`${describeNode(mesh, node)} is in another tie too`, {
          path: ['ties', name, 'set'],
          remedy: 'Tie each node once',
        });
      released += prescribed[6 * node + i];
      if (prescribed[6 * node + i]) continue;
      dependence.release(node, i);
      dependence.add(node, i, master, i, +follows[i]);
      for (let k = 0; k < 3; k++)
        dependence.add(
          node,
          i,
          master + 1,
          k,
          follows[3 + k] ? cross(axisVector(k), arm)[i] / reach : 0,
        );
    }
  }
  return released;
}

function addSector(dependence: Dependence, { pairs, axis, rotation }: Sector, width: number): void {
  for (const [node, image] of pairs)
    for (let i = 0; i < width; i++) {
      const isAcross = width > 1 && i < 3 && i !== axis;
      if (!dependence.isOwn(node, i) || (node === image && !isAcross)) continue;
      dependence.release(node, i);
      if (node === image) continue;
      if (!isAcross) dependence.follow(node, i, image, i, 1);
      for (let k = 0; isAcross && k < 3; k++)
        dependence.follow(node, i, image, k, rotation[3 * i + k]);
    }
}

/** `prescribed` is [node][6], the reference points included. */
export function requireHeld(
  mesh: Mesh,
  ties: readonly Tie[],
  sector: Sector | undefined,
  prescribed: Uint8Array,
): void {
  const count = nodeCount(mesh);
  const fixed = prescribed.map((flag, at) => flag | +(mesh.dimension === 2 && at % 6 === 2));
  // Cyclic symmetry leaves only the motions along the axis and about it.
  for (let i = 0; sector && i < 6; i++)
    if (i % 3 !== sector.axis) fixed[6 * sector.pairs[0][0] + i] = 1;
  ties.forEach(({ nodes, follows }, t) => {
    if (follows[5] || sector) return;
    // Equal displacements along one axis stop the rotation about a second, if the set extends along the third.
    const spans = (axis: number): boolean =>
      nodes.some(
        (node) =>
          Math.abs(mesh.coordinates[3 * node + axis] - mesh.coordinates[3 * nodes[0] + axis]) >
          1e-6 * ties[t].reach,
      );
    for (let axis = 0; axis < 3; axis++)
      for (const third of [(axis + 1) % 3, (axis + 2) % 3])
        if (follows[axis] && spans(third)) fixed[6 * (count + t) + 6 - axis - third] = 1;
  });
  requireSupport(
    withPoints(mesh, ties),
    fixed,
    ties.map(({ nodes }, t) => [count + t, ...nodes]),
  );
}
