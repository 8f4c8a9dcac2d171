import type { Constraints } from '../core/kernels';
import { Groups } from '../mesh/pieces';

/** Every node takes the unknowns of one master. */
export function tiedTo(master: Int32Array, masters: number): Constraints {
  const start = new Int32Array(master.length + 1).map((_, node) => node);
  return { masters, start, master, weight: new Float64Array(master.length).fill(1) };
}

/** Every node is its own master. */
export function unconstrained(nodes: number): Constraints {
  return tiedTo(
    new Int32Array(nodes).map((_, node) => node),
    nodes,
  );
}

/** A sum of nodal values, as the coefficient of each node. */
export type Combination = Map<number, number>;

export function addTerm(combination: Combination, node: number, coefficient: number): void {
  combination.set(node, (combination.get(node) ?? 0) + coefficient);
}

/** Gathers linear relations between nodes, the same for all components, and eliminates them. */
export class NodalRelations {
  private readonly groups: Groups;
  /** Each in terms of nodes that were free when it was added. */
  private readonly dependent = new Map<number, Combination>();

  constructor(nodes: number) {
    this.groups = new Groups(nodes);
  }

  /** Makes two nodes one. All ties come before the other relations. */
  tie(a: number, b: number): void {
    this.groups.join(a, b);
  }

  /** The node that stands for all that are tied to this one. */
  leader(node: number): number {
    return this.groups.leader(node);
  }

  isDependent(node: number): boolean {
    return this.dependent.has(this.leader(node));
  }

  holdAtZero(node: number): void {
    this.dependent.set(this.leader(node), new Map());
  }

  /** Makes a combination vanish, at the cost of the `preferred` node if that is a sound pivot. */
  require(combination: Combination, preferred: number): void {
    const row = this.expanded(combination);
    const size = (node: number): number => Math.abs(row.get(node) ?? 0);
    const largest = [...row.keys()].reduce((a, b) => (size(b) > size(a) ? b : a), -1);
    const scale = [...combination.values()].reduce((most, x) => Math.max(most, Math.abs(x)), 0);
    if (size(largest) <= 1e-9 * scale) return;
    const own = this.leader(preferred);
    const pivot = size(own) > 0.1 * size(largest) ? own : largest;
    const factor = -1 / (row.get(pivot) ?? 1);
    const others = [...row].filter(([node]) => node !== pivot && size(node) > 1e-12 * size(pivot));
    this.dependent.set(pivot, new Map(others.map(([node, value]) => [node, factor * value])));
  }

  /** For a mesh that consists of the listed nodes. */
  constraints(nodes: Int32Array): Constraints {
    const start = new Int32Array(nodes.length + 1);
    const [master, weight]: number[][] = [[], []];
    const numbers = new Map<number, number>();
    for (const node of nodes)
      if (!this.isDependent(node) && !numbers.has(this.leader(node)))
        numbers.set(this.leader(node), numbers.size);
    nodes.forEach((node, i) => {
      const terms = this.dependent.get(this.leader(node));
      for (const [free, value] of terms ? this.expanded(terms) : [[this.leader(node), 1]]) {
        master.push(numbers.get(free) ?? -1);
        weight.push(value);
      }
      start[i + 1] = master.length;
    });
    const masters = numbers.size;
    return { masters, start, master: Int32Array.from(master), weight: Float64Array.from(weight) };
  }

  /** In terms of free nodes alone. What is looked up is stored in that form, too. */
  private expanded(combination: Combination): Combination {
    const result: Combination = new Map();
    for (const [given, coefficient] of combination) {
      const node = this.leader(given);
      let terms = this.dependent.get(node);
      if (terms) this.dependent.set(node, (terms = this.expanded(terms)));
      for (const [free, value] of terms ?? [[node, 1]]) addTerm(result, free, coefficient * value);
    }
    return result;
  }
}
