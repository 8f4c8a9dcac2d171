import { identity, inverse, multiply } from '../math/dense';
import { cross } from '../math/rotation';
import { inner, perpendicular, unit, type Vector } from '../math/vector';

/** Numbers between 0 and 1, the same on every machine (the generator Mulberry32). */
export function seeded(seed: number): () => number {
  let state = seed | 0;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let z = Math.imul(state ^ (state >>> 15), state | 1);
    z ^= z + Math.imul(z ^ (z >>> 7), z | 61);
    return (((z ^ (z >>> 14)) >>> 0) + 0.5) / 2 ** 32;
  };
}

export function randomDirection(random: () => number): Vector {
  for (;;) {
    const x = [0, 1, 2].map(() => 2 * random() - 1);
    if (inner(x, x) <= 1) return unit(x);
  }
}

/** A frame with axis 1 along a unit vector. */
export function frameAlong(axis: Vector, second: Vector = perpendicular(axis)): Vector {
  return [...axis, ...second, ...cross(axis, second)];
}

export function orientationTensor(directions: readonly Vector[]): Float64Array {
  return new Float64Array(9).map((_, at) =>
    directions.reduce((sum, p) => sum + (p[Math.floor(at / 3)] * p[at % 3]) / directions.length, 0),
  );
}

/**
 * Directions of the angular central Gaussian distribution. Its parameter is corrected until this
 * very sample has the given orientation tensor, so that a few fibres stand for it without bias.
 */
export function directionsWith(
  tensor: Float64Array,
  count: number,
  random: () => number,
): Vector[] {
  let directions = Array.from({ length: count }, () => randomDirection(random));
  const wanted = choleskyOf(tensor);
  for (let iteration = 0; iteration < 200; iteration++) {
    const map = multiply(wanted, inverse(choleskyOf(orientationTensor(directions)), 3), 3);
    directions = directions.map((p) => unit([0, 3, 6].map((row) => inner(map.subarray(row), p))));
  }
  return directions;
}

/** Of a matrix that may be singular. */
function choleskyOf(matrix: Float64Array): Float64Array {
  const L = identity(3).fill(0);
  for (let i = 0; i < 3; i++)
    for (let j = 0; j <= i; j++) {
      const rest = matrix[3 * i + j] - inner(L.subarray(3 * i), L.subarray(3 * j));
      L[3 * i + j] = i === j ? Math.sqrt(Math.max(rest, 1e-14)) : rest / L[4 * j];
    }
  return L;
}
