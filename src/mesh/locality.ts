import { elementShapes } from '../core/elements';
import { boundingBox, type ElementBlock } from './mesh';

/**
 * Elements of a block, which starts at `first`, in Morton's order of their first nodes. Meshers
 * number them all over the place, and kernels then wait for memory.
 */
export function inLocalOrder(
  elements: Int32Array,
  { type, nodes }: ElementBlock,
  first: number,
  x: Float64Array,
): Int32Array {
  const { low, size } = boundingBox(x);
  const unit = Math.max(...size) / 127;
  const keys = new Float64Array(elements.length);
  for (let e = 0; e < elements.length; e++) {
    const node = nodes[(elements[e] - first) * elementShapes[type].nodes];
    let code = 0;
    for (let axis = 0; axis < 3; axis++) {
      const cube = (x[3 * node + axis] - low[axis]) / unit;
      for (let bit = 0; bit < 7; bit++) code |= ((cube >> bit) & 1) << (3 * bit + axis);
    }
    keys[e] = code * 2 ** 31 + elements[e];
  }
  keys.sort();
  return elements.map((_, e) => keys[e] % 2 ** 31);
}
