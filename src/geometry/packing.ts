/** Random periodic packings: particles start anywhere, and those that overlap push each other apart. */

import { solveInPlace } from '../math/dense';
import { inner, minus, norm, plus, times, unit, type Vector } from '../math/vector';

/** A spheroid, or a cylinder with flat ends. */
export interface Particle {
  centre: Vector;
  readonly axis: Vector;
  readonly radius: number;
  readonly halfLength: number;
  readonly isCylinder: boolean;
}

/** Half the sides of a box around it. */
export function extentOf({ axis, radius, halfLength, isCylinder }: Particle): Vector {
  return axis.map((p) => {
    const [along, across] = [halfLength * Math.abs(p), radius * Math.sqrt(Math.max(0, 1 - p * p))];
    return isCylinder ? along + across : Math.hypot(along, across);
  });
}

/** How far two particles at distance `d` have to part along `normal`; negative if they are clear. */
interface Contact {
  readonly depth: number;
  readonly normal: Vector;
}

/** By the plane that separates them best (Perram and Wertheim, 1985). */
function spheroidContact(a: Particle, b: Particle, d: Vector): Contact {
  let normal = unit(d);
  const reach = ({ axis, radius, halfLength }: Particle): number =>
    Math.sqrt(radius ** 2 + (halfLength ** 2 - radius ** 2) * inner(axis, normal) ** 2);
  for (let iteration = 0; iteration < 6 && a.radius !== a.halfLength; iteration++) {
    const matrix = new Float64Array(9);
    for (const particle of [a, b]) {
      const { axis, radius, halfLength } = particle;
      const [scale, excess] = [reach(particle), halfLength ** 2 - radius ** 2];
      for (let at = 0; at < 9; at++)
        matrix[at] +=
          (radius ** 2 * +(at % 4 === 0) + excess * axis[Math.floor(at / 3)] * axis[at % 3]) /
          scale;
    }
    const direction = Float64Array.from(d);
    solveInPlace(matrix, direction, 3);
    normal = unit([...direction]);
  }
  return { depth: reach(a) + reach(b) - inner(normal, d), normal };
}

/** Parallel cylinders are taken as they are, and others with round caps added. */
function cylinderContact(a: Particle, b: Particle, d: Vector): Contact {
  const [cosine, alongA, alongB] = [inner(a.axis, b.axis), inner(a.axis, d), inner(b.axis, d)];
  if (Math.abs(cosine) > 1 - 1e-12) {
    const across = plus(d, a.axis, -alongA);
    const side = { depth: a.radius + b.radius - norm(across), normal: unit(across) };
    const end = {
      depth: a.halfLength + b.halfLength - Math.abs(alongA),
      normal: times(a.axis, Math.sign(alongA)),
    };
    return side.depth < end.depth ? side : end;
  }
  const within = (s: number): number => Math.max(-a.halfLength, Math.min(a.halfLength, s));
  const t = within(cosine * within((alongA - cosine * alongB) / (1 - cosine ** 2)) - alongB);
  const gap = plus(plus(d, b.axis, t), a.axis, -within(alongA + cosine * t));
  return { depth: a.radius + b.radius - norm(gap), normal: unit(gap) };
}

type Pair = readonly [Particle, Particle, Vector];

/** The pairs, and the shifts between their images, whose boxes come within `skin` of each other. */
function nearPairs(
  particles: readonly Particle[],
  size: Vector,
  dimension: number,
  skin: number,
): Pair[] {
  const extents = particles.map(extentOf);
  const pairs: Pair[] = [];
  const [first, last] = [
    [0, 0, 0],
    [0, 0, 0],
  ];
  for (let a = 0; a < particles.length; a++)
    for (let b = a; b < particles.length; b++) {
      for (let i = 0; i < dimension; i++) {
        const d = particles[b].centre[i] - particles[a].centre[i];
        const reach = extents[a][i] + extents[b][i] + skin;
        first[i] = Math.ceil((-reach - d) / size[i]);
        last[i] = Math.floor((reach - d) / size[i]);
      }
      for (let i = first[0]; i <= last[0]; i++)
        for (let j = first[1]; j <= last[1]; j++)
          for (let k = first[2]; k <= last[2]; k++)
            if (a !== b || i || j || k)
              pairs.push([particles[a], particles[b], [i * size[0], j * size[1], k * size[2]]]);
    }
  return pairs;
}

/** Moves the particles until all are `gap` apart, and tells whether that succeeded. */
export function pack(
  particles: readonly Particle[],
  size: Vector,
  dimension: number,
  gap: number,
  random: () => number,
): boolean {
  const { radius, halfLength, isCylinder } = particles[0];
  const thinnest = Math.min(radius, halfLength);
  const contactOf = isCylinder ? cylinderContact : spheroidContact;
  const overlapOf = ([a, b, shift]: Pair): Contact => {
    const { depth, normal } = contactOf(a, b, minus(plus(b.centre, shift), a.centre));
    return { depth: depth + gap, normal };
  };
  const scatter = (particle: Particle): void => {
    particle.centre = size.map((side, i) => (i < dimension ? side * random() : 0));
  };
  particles.forEach(scatter);
  for (let round = 1; round <= 300; round++) {
    const pairs = nearPairs(particles, size, dimension, gap + thinnest).filter(
      (pair) => !(overlapOf(pair).depth < -thinnest),
    );
    const stuck = pairs.filter((pair) => !(overlapOf(pair).depth <= 0));
    if (stuck.length === 0) return true;
    if (stuck.some(([a, b]) => a === b)) return false;
    for (let sweep = 0; sweep < 10; sweep++)
      for (const pair of pairs) {
        const { depth, normal } = overlapOf(pair);
        if (!(depth > 0)) continue;
        // Parting them a little too far ends the iteration in finite time.
        const push = 0.7 * depth + 1e-3 * thinnest;
        pair[0].centre = plus(pair[0].centre, normal, -push);
        pair[1].centre = plus(pair[1].centre, normal, push);
      }
    // Long particles can lock each other; one of them then starts afresh.
    if (round % 15 === 0 && radius !== halfLength)
      scatter(stuck[Math.floor(random() * stuck.length)][0]);
  }
  return false;
}
