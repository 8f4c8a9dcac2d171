import { type LabelledSet, MeshBuilder } from '../../mesh/builder';
import type { Mesh } from '../../mesh/mesh';
import type { Scanner } from '../scanner';
import { type GmshElementType, gmshElementTypes } from './element-types';

/** A physical group. Its elements give a node set, and an element set if they are the mesh's. */
export interface PhysicalGroup {
  readonly dimension: number;
  readonly elements: LabelledSet;
  readonly nodes: LabelledSet;
}

/** What both versions of the format hold, and their three kinds of value, in text or binary. */
export class GmshModel {
  readonly builder: MeshBuilder;
  private readonly groups = new Map<string, PhysicalGroup>();
  private dimension: number = 0;

  constructor(
    readonly scanner: Scanner,
    readonly binary: boolean,
    private readonly sizeBytes: number,
  ) {
    this.builder = new MeshBuilder(scanner.file);
  }

  int(): number {
    return this.binary ? this.scanner.int32() : this.scanner.integer();
  }

  size(): number {
    return this.binary && this.sizeBytes === 8 ? this.scanner.uint64() : this.int();
  }

  real(): number {
    return this.binary ? this.scanner.float64() : this.scanner.number();
  }

  group(dimension: number, number: number): PhysicalGroup {
    const key = `${dimension} ${number}`;
    let group = this.groups.get(key);
    if (!group) {
      group = { dimension, elements: { number, labels: [] }, nodes: { number, labels: [] } };
      this.groups.set(key, group);
    }
    return group;
  }

  elementType(code: number): GmshElementType {
    const type = gmshElementTypes[code];
    if (type && type.name === undefined) return type;
    throw this.scanner.error(
      `${type?.name ?? `elements of Gmsh type ${code}`} are not supported`,
      'Mesh without pyramids at order 1, or at order 2 with Mesh.SecondOrderIncomplete = 1',
    );
  }

  addElement(kind: GmshElementType, label: number, nodes: readonly number[], entity: number): void {
    this.dimension = Math.max(this.dimension, kind.dimension);
    if (kind.type)
      this.builder.addElement(kind.type, label, kind.order?.map((i) => nodes[i]) ?? nodes, entity);
  }

  addToGroup(group: PhysicalGroup, label: number, nodes: readonly number[]): void {
    group.elements.labels.push(label);
    for (const node of nodes) group.nodes.labels.push(node);
  }

  build(): Mesh {
    for (const { dimension, elements, nodes } of this.groups.values()) {
      const isBulk = dimension === this.dimension;
      if (isBulk) this.builder.elementSets.push(elements);
      // Each dimension numbers its groups from 1. For nodes, a number means the boundary's group.
      this.builder.nodeSets.push(isBulk ? { ...nodes, number: undefined } : nodes);
    }
    const mesh = this.builder.build();
    return { ...mesh, nodeSets: mesh.nodeSets.filter((set) => set.name ?? set.number) };
  }
}
