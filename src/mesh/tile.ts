import { origin, plus, type Vector } from '../math/vector';
import { withMergedNodes } from './merge';
import { elementCount, elementsIn, type Mesh, nodeCount } from './mesh';
import { pickRows } from './subset';

/** Copies of a mesh along its lattice, joined where their nodes meet, with its element sets and frames. */
export function tiled(mesh: Mesh, lattice: readonly Vector[], copies: readonly number[]): Mesh {
  const shifts = lattice.reduce(
    (all, vector, axis) =>
      Array.from({ length: copies[axis] }, (_, k) =>
        all.map((shift) => plus(shift, vector, k)),
      ).flat(),
    [origin],
  );
  const [nodes, size] = [nodeCount(mesh), mesh.coordinates.length];
  const coordinates = new Float64Array(shifts.length * size).map(
    (_, at) => mesh.coordinates[at % size] + shifts[Math.floor(at / size)][at % 3],
  );
  /** For each new element, the one that it copies. */
  const source = new Int32Array(shifts.length * elementCount(mesh));
  let [first, end] = [0, 0];
  const blocks = mesh.blocks.map((block) => {
    const [count, { length }] = [elementsIn(block), block.nodes];
    for (let k = 0; k < shifts.length * count; k++) source[end++] = first + (k % count);
    first += count;
    const all = new Int32Array(shifts.length * length);
    return {
      type: block.type,
      nodes: all.map((_, at) => block.nodes[at % length] + nodes * Math.floor(at / length)),
    };
  });
  const elementSets = mesh.elementSets.map((set) => {
    const members = new Set(set.members);
    return { ...set, members: source.map((_, e) => e).filter((e) => members.has(source[e])) };
  });
  return withMergedNodes({
    source: `the tiling of ${mesh.source}`,
    dimension: mesh.dimension,
    coordinates,
    blocks,
    elementSets,
    nodeSets: [],
    frames: mesh.frames && pickRows(mesh.frames, 9, source),
  });
}
