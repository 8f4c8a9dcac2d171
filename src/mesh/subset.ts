import { elementShapes } from '../core/elements';
import { elementsIn, indicesOf, type Mesh, type MeshSet, nodeCount } from './mesh';
import { forEachElementNode } from './topology';

/** The rows of a table that are listed. */
export function pickRows(
  values: Float64Array,
  width: number,
  rows: ArrayLike<number>,
): Float64Array {
  const picked = new Float64Array(width * rows.length);
  for (let i = 0; i < rows.length; i++)
    for (let k = 0; k < width; k++) picked[width * i + k] = values[width * rows[i] + k];
  return picked;
}

/** For each of `count` things, its place in `kept`, or -1. */
export function placesIn(kept: Int32Array, count: number): Int32Array {
  const places = new Int32Array(count).fill(-1);
  kept.forEach((old, place) => (places[old] = place));
  return places;
}

export interface Subset {
  readonly mesh: Mesh;
  /** The nodes and elements that it has of the whole mesh. */
  readonly nodes: Int32Array;
  readonly elements: Int32Array;
}

/** The elements that are flagged, with their nodes and sets. Messages keep the file's numbers. */
export function subsetOf(whole: Mesh, flags: Uint8Array): Subset {
  const used = new Uint8Array(nodeCount(whole));
  forEachElementNode(whole, (element, node) => (used[node] |= flags[element]));
  const [nodes, elements] = [indicesOf(used, 1), indicesOf(flags, 1)];
  if (elements.length === flags.length) return { mesh: whole, nodes, elements };
  const [nodeOf, elementOf] = [placesIn(nodes, used.length), placesIn(elements, flags.length)];

  let end = 0;
  const blocks = whole.blocks.map((block) => {
    const own = flags.subarray(end, (end += elementsIn(block)));
    const size = elementShapes[block.type].nodes;
    const kept = block.nodes.filter((_, at) => own[Math.floor(at / size)]);
    return { type: block.type, nodes: kept.map((node) => nodeOf[node]) };
  });
  const renumbered = (sets: readonly MeshSet[], places: Int32Array): MeshSet[] =>
    sets.map((set) => ({
      ...set,
      members: set.members.map((i) => places[i]).filter((i) => i >= 0),
    }));
  const mesh = {
    source: whole.source,
    dimension: whole.dimension,
    coordinates: pickRows(whole.coordinates, 3, nodes),
    blocks: blocks.filter((block) => block.nodes.length > 0),
    elementSets: renumbered(whole.elementSets, elementOf),
    nodeSets: renumbered(whole.nodeSets, nodeOf),
    nodeLabels: Array.from(nodes, (i) => whole.nodeLabels?.[i] ?? i + 1),
    elementLabels: Array.from(elements, (i) => whole.elementLabels?.[i] ?? i + 1),
  };
  return { mesh, nodes, elements };
}
