/** Turns an orientation tensor into a few weighted directions, and a texture into frames. */

import { InputError } from '../../base/errors';
import { rounded } from '../../base/wording';
import { addScaled, dot, multiply, solveInPlace, sum } from '../../math/dense';
import { diagonalize } from '../../math/eigen';
import { cross, frameFromAngle } from '../../math/rotation';
import { type Vector, vectorAt } from '../../math/vector';
import { indexPairs } from '../../math/voigt';
import { weightedSum } from './linear';

export interface Direction {
  readonly axis: Vector;
  readonly weight: number;
}

/**
 * The means of pi² pj², for the pairs ij, in the angular central Gaussian distribution with the
 * principal values `a`. This is the exact closure, to which the
 * orthotropic closures are fitted.
 */
function fourthMoments(a: readonly number[]): Float64Array {
  let variances = a;
  const moments = new Float64Array(6);
  for (let iteration = 0; iteration < 200; iteration++) {
    const second = [0, 0, 0];
    moments.fill(0);
    for (let log = -30; log < 80; log += 0.5) {
      const t = Math.exp(log);
      const terms = variances.map((v) => (t * v) / (1 + 2 * t * v));
      const weight = 0.5 / Math.sqrt(variances.reduce((all, v) => all * (1 + 2 * t * v), 1));
      terms.forEach((term, i) => (second[i] += weight * term));
      indexPairs.forEach(
        ([i, j], k) => (moments[k] += (i === j ? 3 : 1) * weight * terms[i] * terms[j]),
      );
    }
    if (second.every((value, i) => Math.abs(value - a[i]) < 1e-11)) break;
    variances = variances.map((v, i) => v && v * (a[i] / second[i]) ** 1.3);
  }
  return moments;
}

/** The weights of greatest entropy whose features have the means `target`, by Newton's method. */
function matchingWeights(
  features: Float64Array[],
  prior: number[],
  target: Float64Array,
): number[] {
  // The ridge picks the nearest weights where the directions cannot have the target.
  const ridge = 1e-11;
  const weightsAt = (x: Float64Array): number[] =>
    features.map((feature, k) => prior[k] * Math.exp(dot(x, feature)));
  const cost = (x: Float64Array): number =>
    sum(Float64Array.from(weightsAt(x))) - dot(x, target) + (ridge * dot(x, x)) / 2;
  const [x, next] = [new Float64Array(6), new Float64Array(6)];
  for (let iteration = 0; iteration < 100; iteration++) {
    const weights = weightsAt(x);
    const change = weightedSum([...features, target, x], [...weights, -1, ridge]);
    if (dot(change, change) < 1e-24) break;
    const hessian = new Float64Array(36).map((_, at) =>
      features.reduce(
        (total, feature, k) => total + weights[k] * feature[at % 6] * feature[Math.floor(at / 6)],
        at % 7 === 0 ? ridge : 0,
      ),
    );
    solveInPlace(hessian, change, 6);
    for (let length = 1; length > 1e-6; length /= 2) {
      addScaled(x, change, -length, next);
      if (cost(next) <= cost(x) + 1e-14) break;
    }
    x.set(next);
  }
  return weightsAt(x);
}

/** Of a 3×3 tensor: its principal values, largest first and adding up to 1, and their axes. */
export function principalOrientation(tensor: readonly number[]): {
  values: number[];
  frame: Float64Array;
} {
  const [values, frame] = [Float64Array.from(tensor), new Float64Array(9)];
  const trace = values[0] + values[4] + values[8];
  const refuse = (problem: string): InputError =>
    new InputError(`it is no orientation tensor: ${problem}`, {
      path: ['orientation'],
      remedy: 'Give the mean of p ⊗ p over the unit directions p of the fibres',
    });
  if (Math.abs(trace - 1) > 0.02)
    throw refuse(`its diagonal adds up to ${rounded(trace)}, not to 1`);
  if (indexPairs.some(([i, j]) => Math.abs(values[3 * i + j] - values[3 * j + i]) > 1e-6))
    throw refuse('it is not symmetric');
  diagonalize(values, frame);
  const principal = [values[0], values[4], values[8]];
  if (principal.some((value) => value < -2e-3)) throw refuse('it has a negative eigenvalue');
  const kept = principal.map((value) => (value > 1e-6 ? value : 0));
  const order = [0, 1, 2].sort((i, j) => kept[j] - kept[i] || i - j);
  const [first, second] = order.map((i) => vectorAt(frame, i));
  return {
    values: order.map((i) => kept[i] / (kept[0] + kept[1] + kept[2])),
    frame: Float64Array.of(...first, ...second, ...cross(first, second)),
  };
}

/**
 * Directions on an octahedral grid with `divisions` along each edge, whose second and fourth
 * moments are the tensor and its closure. Linear properties depend on nothing else.
 */
export function directionsOf(tensor: readonly number[], divisions: number): Direction[] {
  const { values: a, frame } = principalOrientation(tensor);
  const nodes: number[][] = [];
  for (let i = 0; i <= divisions; i++)
    for (let j = 0; i + j <= divisions; j++) {
      const node = [i, j, divisions - i - j];
      if (node.every((x, k) => x === 0 || a[k] > 0)) nodes.push(node);
    }
  const units = nodes.map((node) => node.map((x) => x / Math.hypot(...node)));
  const mirrors = units.map(mirrorsOf);
  const weights = matchingWeights(
    units.map((p) => Float64Array.from(indexPairs, ([i, j]) => (p[i] * p[j]) ** 2)),
    nodes.map((node, k) => mirrors[k].length / Math.hypot(...node) ** 3),
    fourthMoments(a),
  );
  const toGlobal = (p: Vector): Vector =>
    [0, 1, 2].map((j) => p[0] * frame[j] + p[1] * frame[3 + j] + p[2] * frame[6 + j]);
  return mirrors
    .flatMap((all, k) => all.map((p) => ({ axis: toGlobal(p), weight: weights[k] / all.length })))
    .filter(({ weight }) => weight > 1e-9);
}

/** The images of a direction in the three planes of symmetry, of which p and −p count once. */
function mirrorsOf(p: Vector): Vector[] {
  const first = p.findIndex((x) => x !== 0);
  return p.reduce<Vector[]>(
    (all, x, i) =>
      i === first || x === 0
        ? all
        : all.flatMap((own) => [own, own.map((y, k) => (k === i ? -y : y))]),
    [p],
  );
}

/** From Bunge's angles φ1, Φ, φ2. */
export function frameFromEuler([first, tilt, second]: readonly number[]): Float64Array {
  const [c, s] = frameFromAngle(tilt);
  const aboutX = Float64Array.of(1, 0, 0, 0, c, s, 0, -s, c);
  return multiply(frameFromAngle(second), multiply(aboutX, frameFromAngle(first), 3), 3);
}

/** Euler angles that cover all orientations evenly, along a spiral. */
export function evenTexture(count: number): number[][] {
  return Array.from({ length: count }, (_, k) => [
    360 * 0.7548776662 * (k + 1),
    (Math.acos(1 - (2 * k + 1) / count) * 180) / Math.PI,
    360 * 0.569840291 * (k + 1),
  ]);
}
