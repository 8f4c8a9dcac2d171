/** A frame is a 3×3 matrix whose rows are the material's axes in global coordinates. */

import { multiply, transposed } from './dense';
import { perpendicular } from './vector';
import { indexPairs } from './voigt';

export function cross(a: ArrayLike<number>, b: ArrayLike<number>): [number, number, number] {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** Axis 1 turned from x towards y. */
export function frameFromAngle(degrees: number): Float64Array {
  const c = Math.cos((degrees * Math.PI) / 180);
  const s = Math.sin((degrees * Math.PI) / 180);
  return Float64Array.of(c, s, 0, -s, c, 0, 0, 0, 1);
}

/** Axis 1 along `first`, and axis 2 in its plane with `second`. Undefined if they are parallel. */
export function frameFromAxes(
  first: readonly number[],
  second: readonly number[],
): Float64Array | undefined {
  const normalized = (axis: readonly number[]): number[] =>
    axis.map((x) => x / Math.hypot(...axis));
  const along = normalized(first);
  const third = cross(along, normalized(second));
  if (!(Math.hypot(...third) > 1e-8)) return undefined;
  return Float64Array.from([along, ...[cross(third, along), third].map(normalized)].flat());
}

/** Some frame with axis 1 along `first`. Undefined if that is zero. */
export function frameAlong(first: readonly number[]): Float64Array | undefined {
  return frameFromAxes(first, perpendicular(first));
}

/** The 6×6 matrix T that gives strains in the frame, T ε; then σ = Tᵀ σ' and C = Tᵀ C' T. */
export function strainRotation(
  frame: Float64Array,
  out: Float64Array = new Float64Array(36),
): Float64Array {
  for (let row = 0; row < 6; row++) {
    const i = 3 * indexPairs[row][0];
    const j = 3 * indexPairs[row][1];
    for (let column = 0; column < 6; column++) {
      const k = indexPairs[column][0];
      const l = indexPairs[column][1];
      const both = frame[i + k] * frame[j + l] + frame[i + l] * frame[j + k];
      out[6 * row + column] = row < 3 ? both / 2 : both;
    }
  }
  return out;
}

/** Tᵀ matrix T */
export function congruence(matrix: Float64Array, T: Float64Array, n: number): Float64Array {
  return multiply(transposed(T, n), multiply(matrix, T, n), n);
}
