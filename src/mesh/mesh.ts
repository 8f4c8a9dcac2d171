import { elementShapes, type ElementType } from '../core/elements';

export interface ElementBlock {
  readonly type: ElementType;
  /** [element][node] */
  readonly nodes: Int32Array;
}

/** Elements or nodes, known by a name, a number or both. Members are ascending indices. */
export interface MeshSet {
  readonly name?: string;
  readonly number?: number;
  readonly members: Int32Array;
}

export interface FacetSet extends Omit<MeshSet, 'members'> {
  /** The nodes of each, in any order. */
  readonly facets: readonly (readonly number[])[];
}

export interface FileMaterial {
  readonly name: string;
  readonly elements: Int32Array;
  /** The law, as a job would give it. */
  readonly describe: (warn: (message: string) => void) => Record<string, unknown>;
}

/** Elements of one dimension, numbered from 0 through the blocks. */
export interface Mesh {
  /** The file, as messages name it. */
  readonly source: string;
  readonly dimension: 2 | 3;
  /** [node][x, y, z] */
  readonly coordinates: Float64Array;
  readonly blocks: readonly ElementBlock[];
  readonly elementSets: readonly MeshSet[];
  readonly nodeSets: readonly MeshSet[];
  /** The sets that the file gives as faces or edges. Each is also a node set. */
  readonly facetSets?: readonly FacetSet[];
  /** The material's axes in each element (3×3, by rows), where the file or the geometry has them. */
  readonly frames?: Float64Array;
  /** What the file's own sections assign. */
  readonly materials?: readonly FileMaterial[];
  /** What the file says of a 2D part. The thickness is NaN if its sections differ. */
  readonly plane?: 'strain' | 'stress';
  readonly thickness?: number;
  /** Warnings about the file. */
  readonly notes?: readonly string[];
  /** The file's own numbers, for messages. Without them, indices are counted from 1. */
  readonly nodeLabels?: ArrayLike<number>;
  readonly elementLabels?: ArrayLike<number>;
  /** For messages, where each element stands for many: how many. */
  readonly copies?: (element: number) => number;
}

export interface Box {
  readonly low: readonly number[];
  readonly size: readonly number[];
}

export function nodeCount(mesh: Mesh): number {
  return mesh.coordinates.length / 3;
}

export function elementsIn(block: ElementBlock): number {
  return block.nodes.length / elementShapes[block.type].nodes;
}

export function elementCount(mesh: Mesh): number {
  return mesh.blocks.reduce((count, block) => count + elementsIn(block), 0);
}

export function describeElement(mesh: Mesh, element: number): string {
  return `element ${mesh.elementLabels?.[element] ?? element + 1}`;
}

export function describeNode(mesh: Mesh, node: number): string {
  const position = [...mesh.coordinates.subarray(3 * node, 3 * node + mesh.dimension)];
  const shown = position.map((x) => Number(x.toPrecision(7)));
  return `node ${mesh.nodeLabels?.[node] ?? node + 1} at (${shown.join(', ')})`;
}

export function boundingBox(coordinates: Float64Array): Box {
  const low = [Infinity, Infinity, Infinity];
  const high = [-Infinity, -Infinity, -Infinity];
  for (let at = 0; at < coordinates.length; at += 3)
    for (let axis = 0; axis < 3; axis++) {
      low[axis] = Math.min(low[axis], coordinates[at + axis]);
      high[axis] = Math.max(high[axis], coordinates[at + axis]);
    }
  return { low, size: high.map((x, axis) => x - low[axis]) };
}

/** Whether z is constant, as in a 2D cell. A shell's surface may be any. */
export function isPlane(coordinates: Float64Array): boolean {
  const { size } = boundingBox(coordinates);
  return size[2] <= 1e-6 * Math.max(size[0], size[1]);
}

/** The indices at which `values` holds `wanted`. */
export function indicesOf(values: ArrayLike<number>, wanted: number): Int32Array {
  const indices: number[] = [];
  for (let i = 0; i < values.length; i++) if (values[i] === wanted) indices.push(i);
  return Int32Array.from(indices);
}
