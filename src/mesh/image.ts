import type { Mesh, MeshSet } from './mesh';

/** Pixels or voxels, each with the number of its phase. */
export interface VoxelImage {
  readonly source: string;
  /** Along x and y, and along z unless the image is 2D. */
  readonly shape: readonly number[];
  /** x runs fastest. */
  readonly values: Int32Array;
  /** A voxel's size along x, y and z, if the file or the geometry tells it. */
  readonly spacing?: readonly number[];
  /** The name of each value, from 0, if they have names. */
  readonly names?: readonly string[];
  /** The material's axes in each voxel (3×3, by rows). */
  readonly frames?: Float64Array;
  /** Warnings about the file. */
  readonly notes?: readonly string[];
}

/** One quad4 or hex8 for each voxel, and an element set for each value. */
export function meshOfImage(image: VoxelImage, spacing: readonly number[]): Mesh {
  const solid = image.shape.length === 3;
  const [nx, ny, nz = 1] = image.shape;
  const [row, layer] = [nx + 1, (nx + 1) * (ny + 1)];

  const coordinates = new Float64Array(3 * layer * (solid ? nz + 1 : 1));
  for (let node = 0; 3 * node < coordinates.length; node++) {
    coordinates[3 * node] = (node % row) * spacing[0];
    coordinates[3 * node + 1] = Math.floor((node % layer) / row) * spacing[1];
    coordinates[3 * node + 2] = Math.floor(node / layer) * spacing[2];
  }

  const square = [0, 1, row + 1, row];
  const corners = solid ? [...square, ...square.map((corner) => corner + layer)] : square;
  const nodes = new Int32Array(image.values.length * corners.length);
  let at = 0;
  for (let k = 0; k < nz; k++)
    for (let j = 0; j < ny; j++)
      for (let i = 0; i < nx; i++)
        for (const corner of corners) nodes[at++] = i + j * row + k * layer + corner;

  return {
    source: image.source,
    dimension: solid ? 3 : 2,
    coordinates,
    blocks: [{ type: solid ? 'hex8' : 'quad4', nodes }],
    elementSets: setsByValue(image.values, image.names),
    nodeSets: [],
    frames: image.frames,
  };
}

/** A set for each value, of the indices that have it. */
export function setsByValue(values: Int32Array, names?: readonly string[]): MeshSet[] {
  const members = new Map<number, number[]>();
  values.forEach((value, element) => {
    const set = members.get(value);
    if (set) set.push(element);
    else members.set(value, [element]);
  });
  return [...members]
    .sort(([a], [b]) => a - b)
    .map(([number, elements]) => ({
      name: names?.[number],
      number,
      members: Int32Array.from(elements),
    }));
}
