import { InputError } from '../base/errors';
import { deficientRows } from '../math/dense';
import { cross } from '../math/rotation';
import { boundingBox, describeNode, type Mesh, nodeCount } from '../mesh/mesh';
import { connectedNodes } from '../mesh/pieces';

const motions = ['move along', 'turn about'].flatMap((verb) =>
  ['x', 'y', 'z'].map((axis) => `${verb} ${axis}`),
);

/**
 * Refuses a part of which some piece can move as a rigid body. Rounding can hide that from the
 * factorization, and it could not name the motion. `fixed` is [node][x, y, z], and on a
 * shell goes on with the rotations. Each of `ties` lists nodes that move as one.
 */
export function requireSupport(
  mesh: Mesh,
  fixed: Uint8Array,
  ties: readonly (readonly number[])[] = [],
): void {
  const pieces = connectedNodes(mesh);
  for (const nodes of ties) for (const node of nodes) pieces.join(nodes[0], node);
  const { count, groupOf } = pieces.numbered();
  const components = fixed.length / nodeCount(mesh);
  const size = Math.max(...boundingBox(mesh.coordinates).size);
  // For each piece, the Gram matrix of the six rigid motions on its fixed components.
  const grams = Array.from({ length: count }, () => new Float64Array(36));
  const pivots = new Int32Array(count).fill(-1);
  fixed.forEach((isFixed, unknown) => {
    if (!isFixed) return;
    const node = Math.floor(unknown / components);
    const piece = groupOf[node];
    if (pivots[piece] < 0) pivots[piece] = node;
    const direction = [0, 1, 2].map((axis) => +(axis === unknown % 3));
    const arm = [0, 1, 2].map(
      (axis) =>
        (mesh.coordinates[3 * node + axis] - mesh.coordinates[3 * pivots[piece] + axis]) / size,
    );
    const turns = cross(arm, direction).map((x) => (Math.abs(x) < 1e-9 ? 0 : x));
    const row = unknown % components < 3 ? [...direction, ...turns] : [0, 0, 0, ...direction];
    for (let i = 0; i < 36; i++) grams[piece][i] += row[Math.floor(i / 6)] * row[i % 6];
  });

  grams.forEach((gram, piece) => {
    const free = deficientRows(gram, 6, 1e-11).map((i) => motions[i]);
    if (free.length === 0) return;
    const what =
      count === 1 ? 'the part' : `the piece with ${describeNode(mesh, groupOf.indexOf(piece))}`;
    throw new InputError(
      `${what} is not supported against rigid-body motion: it is free to ${free.join(', ')}`,
      { remedy: 'Prescribe displacements that hold it' },
    );
  });
}
