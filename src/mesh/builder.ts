import { InputError } from '../base/errors';
import { limits, requireWithin } from '../base/limits';
import { elementShapes, type ElementType } from '../core/elements';
import { type FacetSet, indicesOf, isPlane, type Mesh, type MeshSet } from './mesh';
import { NumberList } from './number-list';
import { turnOutwards } from './orientation';
import { pickRows } from './subset';

/** A set while it is being read. Members are the file's own numbers. */
export interface LabelledSet {
  name?: string;
  number?: number;
  readonly labels: number[];
  /** A node set also has the nodes of these elements. */
  elements?: readonly number[];
}

/** A kind of element in a file. One without a type of ours can only mark nodes. */
export interface ElementKind {
  readonly dimension: number;
  readonly nodes: number;
  readonly type?: ElementType;
  /** For each of our nodes, its place in the file's order, where that differs. */
  readonly order?: readonly number[];
}

export function kindOf(type: ElementType, order?: readonly number[]): ElementKind {
  const { dimension, nodes } = elementShapes[type];
  return { dimension, nodes, type, order };
}

interface LabelledBlock {
  readonly kind: ElementKind;
  readonly labels: number[];
  readonly nodes: NumberList;
  /** The surface or volume that each element meshes, which has one sense of rotation. */
  readonly patches: number[];
}

type IndexOf = (label: number) => number;

/**
 * Turns what a reader finds, numbered as the file likes, into a checked mesh. It keeps the elements
 * of the highest dimension and the nodes that they use. Sets of the others become node sets.
 */
export class MeshBuilder {
  readonly elementSets: LabelledSet[] = [];
  readonly nodeSets: LabelledSet[] = [];
  /** The file gives its surface elements a top side, as a shell's, which has to be kept. */
  oriented: boolean = false;
  private readonly nodeLabels: number[] = [];
  private readonly coordinates: number[] = [];
  private readonly blocks = new Map<ElementType | number, LabelledBlock>();
  private elements: number = 0;

  constructor(private readonly source: string) {}

  addNode(label: number, x: number, y: number, z: number): void {
    // Beyond this, volumes and their squares overflow.
    if (!(Math.abs(x) + Math.abs(y) + Math.abs(z) < 1e30))
      throw this.error(`node ${label}`, 'a coordinate is not finite, or beyond 1e30');
    if (this.nodeLabels.push(label) > limits.nodes.most)
      requireWithin('nodes', Infinity, { file: this.source });
    this.coordinates.push(x, y, z);
  }

  addElement(kind: ElementKind, label: number, nodes: ArrayLike<number>, patch: number = 0): void {
    if (++this.elements > limits.elements.most)
      requireWithin('elements', Infinity, { file: this.source });
    const { type, order } = kind;
    const key = type ?? 100 * kind.dimension + kind.nodes;
    let block = this.blocks.get(key);
    if (!block)
      this.blocks.set(key, (block = { kind, labels: [], nodes: new NumberList(), patches: [] }));
    block.labels.push(label);
    block.patches.push(patch);
    const at = block.nodes.extend(kind.nodes);
    const { items } = block.nodes;
    for (let i = 0; i < kind.nodes; i++) items[at + i] = nodes[order ? order[i] : i];
  }

  build(): Mesh {
    const all = [...this.blocks.values()];
    const dimension = all.some(({ kind }) => kind.dimension === 3) ? 3 : 2;
    const kept = all.filter(({ kind }) => kind.type && kind.dimension === dimension);
    if (kept.length === 0)
      throw this.error(undefined, 'the file holds no 2D or 3D elements', 'Mesh the model first');

    const used = this.findUsedNodes(kept);
    const nodeLabels = Array.from(used, (i) => this.nodeLabels[i]);
    const coordinates = pickRows(new Float64Array(this.coordinates), 3, used);
    const nodeOf = this.indexByLabel(nodeLabels, 'node');
    const blocks = kept.flatMap(({ kind: { type }, nodes: labels, patches }) => {
      if (!type) return [];
      const block = { type, nodes: indicesByLabel(labels.values(), nodeOf) };
      if (dimension === 3 || (!this.oriented && isPlane(coordinates)))
        turnOutwards(block, patches, coordinates);
      return [block];
    });

    const elementLabels = ([] as number[]).concat(...kept.map(({ labels }) => labels));
    const elementSets = resolve(this.elementSets, this.indexByLabel(elementLabels, 'element'));
    const marked = this.markedSets(
      all.filter((block) => !kept.includes(block)),
      nodeOf,
    );
    const taken = new Set(this.nodeSets.map(({ name }) => name?.toLowerCase() ?? ''));
    const nodeSets = [
      ...resolve(this.withNodesOfElements(all), nodeOf),
      ...marked
        .filter(({ name }) => name === undefined || !taken.has(name.toLowerCase()))
        .map(({ name, number, facets }) => ({
          name,
          number,
          members: ascending(Int32Array.from(facets.flat())),
        })),
    ];
    const { source } = this;
    return {
      source,
      dimension,
      coordinates,
      blocks,
      elementSets,
      nodeSets,
      facetSets: marked,
      nodeLabels,
      elementLabels,
    };
  }

  /** The element sets, as far as they hold elements of lower dimension. */
  private markedSets(lower: readonly LabelledBlock[], nodeOf: IndexOf): FacetSet[] {
    if (lower.length === 0) return [];
    const nodesOf = this.nodesByLabel(lower);
    return this.elementSets.flatMap(({ name, number, labels }) => {
      const facets: number[][] = [];
      for (const label of labels) {
        const nodes = nodesOf(label)?.map(nodeOf);
        if (nodes?.every((node) => node >= 0)) facets.push(nodes);
      }
      return facets.length > 0 ? [{ name, number, facets }] : [];
    });
  }

  private withNodesOfElements(blocks: readonly LabelledBlock[]): LabelledSet[] {
    if (this.nodeSets.every(({ elements }) => !elements)) return this.nodeSets;
    const nodesOf = this.nodesByLabel(blocks);
    return this.nodeSets.map((set) => ({
      ...set,
      labels: [...set.labels, ...(set.elements ?? []).flatMap((label) => nodesOf(label) ?? [])],
    }));
  }

  private nodesByLabel(blocks: readonly LabelledBlock[]): (label: number) => number[] | undefined {
    const indexOf = this.indexByLabel(
      ([] as number[]).concat(...blocks.map(({ labels }) => labels)),
      'element',
    );
    return (label) => {
      let index = indexOf(label);
      for (const { kind, labels, nodes } of blocks) {
        if (index < 0) break;
        if (index < labels.length)
          return [...nodes.items.subarray(index * kind.nodes, (index + 1) * kind.nodes)];
        index -= labels.length;
      }
      return undefined;
    };
  }

  private findUsedNodes(blocks: readonly LabelledBlock[]): Int32Array {
    const nodeOf = this.indexByLabel(this.nodeLabels, 'node');
    const used = new Uint8Array(this.nodeLabels.length);
    for (const { kind, nodes, labels } of blocks)
      for (let i = 0; i < nodes.length; i++) {
        const node = nodeOf(nodes.items[i]);
        if (node < 0)
          throw this.error(
            `element ${labels[Math.floor(i / kind.nodes)]}`,
            `its node ${nodes.items[i]} is not defined`,
            'Export the whole mesh again',
          );
        used[node] = 1;
      }
    return indicesOf(used, 1);
  }

  /** A look-up that gives -1 for an unknown label. */
  private indexByLabel(labels: readonly number[], what: string): IndexOf {
    // Labels are nearly always small enough to index an array, which is much faster than a map.
    const table = new Int32Array(4 * labels.length + 1000).fill(-1);
    const others = new Map<number, number>();
    const inTable = (label: number): boolean => label >>> 0 === label && label < table.length;
    const find = (label: number): number =>
      inTable(label) ? table[label] : (others.get(label) ?? -1);
    labels.forEach((label, index) => {
      if (find(label) >= 0)
        throw this.error(`${what} ${label}`, 'it is defined twice', `Renumber the ${what}s`);
      if (inTable(label)) table[label] = index;
      else others.set(label, index);
    });
    return find;
  }

  private error(place: string | undefined, problem: string, remedy?: string): InputError {
    return new InputError(problem, { file: this.source, place, remedy });
  }
}

function indicesByLabel(labels: ArrayLike<number>, indexOf: IndexOf): Int32Array {
  const indices = new Int32Array(labels.length);
  for (let i = 0; i < indices.length; i++) indices[i] = indexOf(labels[i]);
  return indices;
}

/** Each index once, without the unknown ones. */
function ascending(indices: Int32Array): Int32Array {
  let sorted = indices[0] >= 0;
  for (let i = 1; sorted && i < indices.length; i++) sorted = indices[i] > indices[i - 1];
  return sorted
    ? indices
    : indices.sort().filter((index, i) => index >= 0 && index !== indices[i - 1]);
}

function resolve(sets: readonly LabelledSet[], indexOf: IndexOf): MeshSet[] {
  return sets
    .map(({ name, number, labels }) => ({
      name,
      number,
      members: ascending(indicesByLabel(labels, indexOf)),
    }))
    .filter((set) => set.members.length > 0);
}
