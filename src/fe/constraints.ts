import type { Constraints } from '../core/kernels';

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
