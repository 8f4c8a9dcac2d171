import { addCross } from '../../math/finite-rotation';
import type { ShellElement } from './element';

const tangents = new Float64Array(6);
const axes = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1);

/**
 * Adds the forces that balance a pressure on an element's top side, as [node][6]; and to `tangent`,
 * their derivative. The pressure follows the surface if the shell's `unknowns` are given.
 */
export function addPressure(
  { shape, nodes, offsets }: ShellElement,
  pressure: number,
  unknowns: Float64Array | undefined,
  force: Float64Array,
  tangent?: Float64Array,
): void {
  const size = 6 * nodes.length;
  for (const { weight, value, slope } of shape.points) {
    tangents.fill(0);
    for (let a = 0; a < nodes.length; a++)
      for (let i = 0; i < 3; i++) {
        const x = offsets[3 * a + i] + (unknowns ? unknowns[6 * nodes[a] + i] : 0);
        tangents[i] += slope[2 * a] * x;
        tangents[3 + i] += slope[2 * a + 1] * x;
      }
    for (let a = 0; a < nodes.length; a++) {
      const share = pressure * weight * value[a];
      addCross(tangents, 0, tangents, 3, share, force, 6 * a);
      for (let b = 0; tangent && b < nodes.length; b++)
        for (let j = 0; j < 3; j++) {
          const column = 6 * a * size + 6 * b + j;
          addCross(axes, 3 * j, tangents, 3, share * slope[2 * b], tangent, column, size);
          addCross(tangents, 0, axes, 3 * j, share * slope[2 * b + 1], tangent, column, size);
        }
    }
  }
}
