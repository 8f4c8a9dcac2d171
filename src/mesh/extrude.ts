import { elementShapes, type ElementType } from '../core/elements';
import { type ElementBlock, elementCount, type Mesh, type MeshSet, nodeCount } from './mesh';
import { pickRows } from './subset';

const prisms: Partial<Record<ElementType, ElementType>> = {
  tri3: 'wedge6',
  tri6: 'wedge15',
  quad4: 'hex8',
  quad8: 'hex20',
};

/**
 * A 2D mesh swept along z through the ascending `levels`. Layer k of its element e becomes element
 * e · layers + k. Element sets, frames and labels are kept.
 */
export function extruded(mesh: Mesh, levels: readonly number[]): Mesh {
  const layers = levels.length - 1;
  const coordinates: number[] = [];
  const indices = new Int32Array(nodeCount(mesh) * (2 * layers + 1)).fill(-1);
  /** `level` may lie halfway between two. */
  const nodeAt = (node: number, level: number): number => {
    const key = 2 * level * nodeCount(mesh) + node;
    if (indices[key] < 0) {
      indices[key] = coordinates.length / 3;
      const z = (levels[Math.floor(level)] + levels[Math.ceil(level)]) / 2;
      coordinates.push(mesh.coordinates[3 * node], mesh.coordinates[3 * node + 1], z);
    }
    return indices[key];
  };

  const blocks = mesh.blocks.map(({ type, nodes }): ElementBlock => {
    const { nodes: size, corners: cornerCount } = elementShapes[type];
    const swept: number[] = [];
    const add = (ring: Int32Array, ...at: number[]): void => {
      for (const level of at) for (const node of ring) swept.push(nodeAt(node, level));
    };
    for (let first = 0; first < nodes.length; first += size) {
      const corners = nodes.subarray(first, first + cornerCount);
      const middles = nodes.subarray(first + cornerCount, first + size);
      for (let k = 0; k < layers; k++) {
        add(corners, k, k + 1);
        add(middles, k, k + 1);
        if (middles.length > 0) add(corners, k + 0.5);
      }
    }
    return { type: prisms[type] ?? type, nodes: Int32Array.from(swept) };
  });

  const elementSets = mesh.elementSets.map((set): MeshSet => {
    const members = new Int32Array(set.members.length * layers);
    const layered = members.map(
      (_, i) => set.members[Math.floor(i / layers)] * layers + (i % layers),
    );
    return { ...set, members: layered };
  });
  const { source } = mesh;
  const origins = new Int32Array(elementCount(mesh) * layers).map((_, e) => Math.floor(e / layers));
  const frames = mesh.frames && pickRows(mesh.frames, 9, origins);
  const elementLabels = origins.map((e) => mesh.elementLabels?.[e] ?? e + 1);
  return {
    source,
    dimension: 3,
    coordinates: Float64Array.from(coordinates),
    blocks,
    elementSets,
    nodeSets: [],
    frames,
    elementLabels,
  };
}
