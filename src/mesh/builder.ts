import { InputError } from '../base/errors';
import { elementShapes, type ElementType } from '../core/elements';
import { type ElementBlock, isPlane, type Mesh, type MeshSet } from './mesh';

/** A set while it is being read. Members are the file's own numbers. */
export interface LabelledSet {
  name?: string;
  number?: number;
  readonly labels: number[];
}

interface LabelledBlock {
  readonly labels: number[];
  readonly nodes: number[];
  /** The surface that each element meshes. In 2D, one surface has one sense of rotation. */
  readonly patches: number[];
}

/** The nodes of a plane element in the other sense of rotation. */
const reversed: Partial<Record<ElementType, readonly number[]>> = {
  tri3: [0, 2, 1],
  tri6: [0, 2, 1, 5, 4, 3],
  quad4: [0, 3, 2, 1],
  quad8: [0, 3, 2, 1, 7, 6, 5, 4],
};

/**
 * Turns what a reader finds, numbered as the file likes, into a checked mesh. It keeps the elements
 * of the highest dimension and the nodes that they use.
 */
export class MeshBuilder {
  readonly elementSets: LabelledSet[] = [];
  readonly nodeSets: LabelledSet[] = [];
  /** The file gives its surface elements a top side, as a shell's, which has to be kept. */
  oriented: boolean = false;
  private readonly nodeLabels: number[] = [];
  private readonly coordinates: number[] = [];
  private readonly blocks = new Map<ElementType, LabelledBlock>();

  constructor(private readonly source: string) {}

  addNode(label: number, x: number, y: number, z: number): void {
    if (!Number.isFinite(x + y + z))
      throw this.error(`node ${label}`, 'a coordinate is not finite');
    this.nodeLabels.push(label);
    this.coordinates.push(x, y, z);
  }

  addElement(type: ElementType, label: number, nodes: readonly number[], patch: number = 0): void {
    let block = this.blocks.get(type);
    if (!block) this.blocks.set(type, (block = { labels: [], nodes: [], patches: [] }));
    block.labels.push(label);
    block.patches.push(patch);
    for (const node of nodes) block.nodes.push(node);
  }

  build(): Mesh {
    const all = [...this.blocks];
    if (all.length === 0)
      throw this.error(undefined, 'the file holds no 2D or 3D elements', 'Mesh the model first');
    const dimension = all.some(([type]) => elementShapes[type].dimension === 3) ? 3 : 2;
    const kept = all.filter(([type]) => elementShapes[type].dimension === dimension);

    const used = this.findUsedNodes(kept);
    const nodeLabels = this.nodeLabels.filter((_, i) => used[i]);
    const coordinates = new Float64Array(3 * nodeLabels.length);
    for (let i = 0, at = 0; i < this.coordinates.length; i++)
      if (used[Math.floor(i / 3)]) coordinates[at++] = this.coordinates[i];
    const nodeOf = this.indexByLabel(nodeLabels, 'node');

    const blocks = kept.map(([type, block]): ElementBlock => {
      const nodes = new Int32Array(block.nodes.length);
      for (let i = 0; i < nodes.length; i++) nodes[i] = nodeOf(block.nodes[i]);
      return { type, nodes };
    });
    if (dimension === 2 && !this.oriented && isPlane(coordinates))
      blocks.forEach((block, i) => turnAnticlockwise(block, kept[i][1].patches, coordinates));

    const elementLabels = ([] as number[]).concat(...kept.map(([, block]) => block.labels));
    const elementSets = resolve(this.elementSets, this.indexByLabel(elementLabels, 'element'));
    const nodeSets = resolve(this.nodeSets, nodeOf);
    const { source } = this;
    return {
      source,
      dimension,
      coordinates,
      blocks,
      elementSets,
      nodeSets,
      nodeLabels,
      elementLabels,
    };
  }

  private findUsedNodes(blocks: readonly [ElementType, LabelledBlock][]): Uint8Array {
    const nodeOf = this.indexByLabel(this.nodeLabels, 'node');
    const used = new Uint8Array(this.nodeLabels.length);
    for (const [type, { nodes, labels }] of blocks)
      for (let i = 0; i < nodes.length; i++) {
        const node = nodeOf(nodes[i]);
        if (node < 0)
          throw this.error(
            `element ${labels[Math.floor(i / elementShapes[type].nodes)]}`,
            `its node ${nodes[i]} is not defined`,
            'Export the whole mesh again',
          );
        used[node] = 1;
      }
    return used;
  }

  /** A look-up that gives -1 for an unknown label. */
  private indexByLabel(labels: readonly number[], what: string): (label: number) => number {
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

function resolve(sets: readonly LabelledSet[], indexOf: (label: number) => number): MeshSet[] {
  return sets
    .map(({ name, number, labels }): MeshSet => {
      const sorted = new Int32Array(labels.map(indexOf)).sort();
      const members = sorted.filter((index, i) => index >= 0 && index !== sorted[i - 1]);
      return { name, number, members };
    })
    .filter((set) => set.members.length > 0);
}

/** Reverses each patch that is clockwise as a whole. A lone clockwise element stays inverted. */
function turnAnticlockwise(
  { type, nodes }: ElementBlock,
  patches: readonly number[],
  x: Float64Array,
): void {
  const { nodes: size, corners } = elementShapes[type];
  const areas = new Map<number, number>();
  patches.forEach((patch, e) => {
    const origin = 3 * nodes[e * size];
    let area = areas.get(patch) ?? 0;
    for (let i = 1; i + 1 < corners; i++) {
      const [a, b] = [3 * nodes[e * size + i], 3 * nodes[e * size + i + 1]];
      area += (x[a] - x[origin]) * (x[b + 1] - x[origin + 1]);
      area -= (x[b] - x[origin]) * (x[a + 1] - x[origin + 1]);
    }
    areas.set(patch, area);
  });
  patches.forEach((patch, e) => {
    if ((areas.get(patch) ?? 0) >= 0) return;
    nodes.set(reversed[type]?.map((i) => nodes[e * size + i]) ?? [], e * size);
  });
}
