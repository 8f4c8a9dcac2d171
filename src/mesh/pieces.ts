import { elementShapes } from '../core/elements';
import { type Mesh, nodeCount } from './mesh';

/** Union-find, in which the lowest member stands for its group. */
export class Groups {
  private readonly parent: Int32Array;

  constructor(size: number) {
    this.parent = new Int32Array(size).map((_, i) => i);
  }

  leader(member: number): number {
    const { parent } = this;
    while (parent[member] !== member) member = parent[member] = parent[parent[member]];
    return member;
  }

  join(a: number, b: number): void {
    const first = this.leader(a);
    const second = this.leader(b);
    this.parent[Math.max(first, second)] = Math.min(first, second);
  }

  /** The group of each member, with groups numbered from 0 in the order of their leaders. */
  numbered(): { count: number; groupOf: Int32Array } {
    const groupOf = new Int32Array(this.parent.length);
    let count = 0;
    for (let i = 0; i < groupOf.length; i++)
      groupOf[i] = this.leader(i) === i ? count++ : groupOf[this.leader(i)];
    return { count, groupOf };
  }
}

/** Groups the nodes that elements connect. */
export function connectedNodes(mesh: Mesh): Groups {
  const groups = new Groups(nodeCount(mesh));
  for (const { type, nodes } of mesh.blocks) {
    const size = elementShapes[type].nodes;
    for (let i = 0; i < nodes.length; i++) groups.join(nodes[i - (i % size)], nodes[i]);
  }
  return groups;
}
