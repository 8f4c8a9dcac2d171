/** Vectors of three components, for geometry off the hot path. */

export type Vector = readonly number[];

export function inner(a: ArrayLike<number>, b: ArrayLike<number>): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function norm(a: Vector): number {
  return Math.sqrt(inner(a, a));
}

/** a + factor b */
export function plus(a: Vector, b: Vector, factor: number = 1): Vector {
  return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];
}

export function minus(a: Vector, b: Vector): Vector {
  return plus(a, b, -1);
}

export function times(a: Vector, factor: number): Vector {
  return [factor * a[0], factor * a[1], factor * a[2]];
}

export function unit(a: Vector): Vector {
  return times(a, 1 / norm(a));
}

export const origin: Vector = [0, 0, 0];

export function axisVector(axis: number, length: number = 1): Vector {
  return origin.map((_, i) => (i === axis ? length : 0));
}

/** Some unit vector at right angles to `a`. */
export function perpendicular(a: Vector): Vector {
  return unit(Math.abs(a[2]) < 0.9 * norm(a) ? [-a[1], a[0], 0] : [a[2], 0, -a[0]]);
}

/** Entry `index` of an array of [x, y, z]. */
export function vectorAt(values: ArrayLike<number>, index: number): Vector {
  return [values[3 * index], values[3 * index + 1], values[3 * index + 2]];
}
