/**
 * Quadratures for the mean over unit vectors ζ of a function of the direction ξ, ξ_i = ζ_i / a_i.
 * A rule lists the weight and the unit vector along ξ of each of its points.
 */

import { type GaussPoint, gaussLegendre } from './gauss';

/**
 * A rule on [0, π/2] whose panels halve towards 0, down to the angle `finest`. For a flat or long
 * ellipsoid the integrand changes there, and a plain Gauss rule is wrong by whole factors.
 */
function gradedRule(finest: number, points: number): GaussPoint[] {
  const unit = gaussLegendre(points, 0, 1);
  const ends = [Math.PI / 2, Math.PI / 3];
  while (ends[ends.length - 1] > finest) ends.push(ends[ends.length - 1] / 2);
  return ends.flatMap((high, k) => {
    const low = ends[k + 1] ?? 0;
    const length = high - low;
    return unit.map(({ x, weight }) => ({ x: low + length * x, weight: length * weight }));
  });
}

/** On [0, π/2]. Around an axis of symmetry it favours no direction. */
export function midpointRule(points: number): GaussPoint[] {
  const weight = Math.PI / (2 * points);
  return Array.from({ length: points }, (_, i) => ({ x: (i + 0.5) * weight, weight }));
}

/** The Gauss rule of n points for the measure that a finer rule on [0, 1] stands for. */
function condensed(fine: readonly GaussPoint[], n: number): GaussPoint[] {
  // Stieltjes: the recurrence b[k + 1] p[k + 1] = (x − a[k]) p[k] − b[k] p[k − 1].
  const [a, b] = [new Float64Array(n), new Float64Array(n + 1)];
  const p = Float64Array.from(fine, ({ weight }) => Math.sqrt(weight));
  const below = new Float64Array(p.length);
  for (let k = 0; k < n; k++) {
    for (let i = 0; i < p.length; i++) a[k] += fine[i].x * p[i] * p[i];
    for (let i = 0; i < p.length; i++) {
      const next = (fine[i].x - a[k]) * p[i] - b[k] * below[i];
      below[i] = p[i];
      p[i] = next;
      b[k + 1] += next * next;
    }
    b[k + 1] = Math.sqrt(b[k + 1]);
    for (let i = 0; i < p.length; i++) p[i] /= b[k + 1];
  }

  const rootsBelow = (x: number): number => {
    let count = 0;
    for (let k = 0, pivot = 1; k < n; k++) {
      pivot = a[k] - x - (b[k] * b[k]) / pivot;
      if (pivot < 0) count++;
    }
    return count;
  };
  return Array.from({ length: n }, (_, i) => {
    let [x, high] = [0, 1];
    for (let halving = 0; halving < 64; halving++)
      if (rootsBelow((x + high) / 2) > i) high = (x + high) / 2;
      else x = (x + high) / 2;
    // Christoffel's weight is 1 / Σ p[k]², with the ratios of the p from the stable end.
    let squares = 1;
    for (let k = n - 1, ratio = 0; k > 0; k--) {
      ratio = b[k] / (x - a[k] - b[k + 1] * ratio);
      squares = 1 + ratio * ratio * squares;
    }
    return { x, weight: 1 / squares };
  });
}

/** The directions at one angle to the axis of a spheroid. */
export interface Ring {
  readonly weight: number;
  readonly cosine: number;
  readonly sine: number;
}

/** Gauss's rule for the density of ξ itself, so that a slender spheroid needs no more rings. */
export function ringsOf(aspect: number, count: number): Ring[] {
  // Beyond these, a spheroid differs from a cylinder or a layer by little more than rounding.
  if (aspect > 1e7) return [{ weight: 1, cosine: 0, sine: 1 }];
  if (aspect < 1e-13) return [{ weight: 1, cosine: 1, sine: 0 }];
  // The angle is counted from where ξ is rare, and x is the square that is small where it is dense.
  const isLong = aspect >= 1;
  const ratio = isLong ? 1 / aspect : aspect;
  const fine = gradedRule(ratio / 2, count + 8).map(({ x, weight }) => ({
    x: 1 / (1 + (Math.tan(x) / ratio) ** 2),
    weight: weight * (isLong ? Math.sin(x) : Math.cos(x)),
  }));
  return condensed(fine, count).map(({ x, weight }) => ({
    weight,
    cosine: Math.sqrt(isLong ? x : 1 - x),
    sine: Math.sqrt(isLong ? 1 - x : x),
  }));
}

/** Of a spheroid, a cylinder or a layer: which semi-axis is its axis, and its aspect. */
export function spheroidOf(a: readonly number[]): { axis: number; aspect: number } | undefined {
  const axis = [0, 1, 2].find((i) => a[(i + 1) % 3] === a[(i + 2) % 3]);
  return axis === undefined ? undefined : { axis, aspect: a[axis] / a[(axis + 1) % 3] };
}

/** For one octant, with as many points on each ring as `around` says. */
export function spheroidRule(
  axis: number,
  rings: readonly Ring[],
  around: (ring: Ring) => number,
): Float64Array {
  const rule: number[] = [];
  for (const ring of rings)
    for (const { x, weight } of midpointRule(ring.sine > 0 ? around(ring) : 1)) {
      const xi = [ring.cosine, ring.sine * Math.cos(x), ring.sine * Math.sin(x)];
      rule.push((2 / Math.PI) * weight * ring.weight);
      for (let i = 0; i < 3; i++) rule.push(xi[(i + 3 - axis) % 3]);
    }
  return Float64Array.from(rule);
}

/** For one octant of any ellipsoid. `points` is for each panel. */
export function octantRule(semiAxes: readonly number[], points: number): Float64Array {
  const spheroid = spheroidOf(semiAxes);
  if (spheroid)
    return spheroidRule(spheroid.axis, ringsOf(spheroid.aspect, 2 * points), () => 2 * points);

  const [long, middle, short] = [0, 1, 2].sort((i, j) => semiAxes[j] - semiAxes[i] || 0);
  const [a, b, c] = [semiAxes[long], semiAxes[middle], semiAxes[short]];
  const whole = [{ x: Math.PI / 2, weight: 1 }];
  const polar = a === Infinity ? whole : gradedRule(Math.max(c / a, 1e-6), points);
  const around = gradedRule(c / b, points);
  const rule = new Float64Array(4 * polar.length * around.length);
  const xi = [0, 0, 0];
  let at = 0;
  for (const theta of polar)
    for (const omega of around) {
      const sine = Math.sin(theta.x);
      xi[long] = Math.cos(theta.x) / a;
      xi[middle] = (sine * Math.cos(omega.x)) / b;
      xi[short] = (sine * Math.sin(omega.x)) / c;
      const length = Math.hypot(xi[0], xi[1], xi[2]);
      rule[at++] = (2 / Math.PI) * sine * theta.weight * omega.weight;
      for (let i = 0; i < 3; i++) rule[at++] = xi[i] / length;
    }
  return rule;
}

/** Adds the three mirror images that complete a half of the sphere; ξ and −ξ count alike. */
export function halfSphere(octant: Float64Array): Float64Array {
  const rule = new Float64Array(4 * octant.length);
  for (let mirror = 0, to = 0; mirror < 4; mirror++)
    for (let at = 0; at < octant.length; at += 4, to += 4) {
      rule[to] = octant[at] / 4;
      for (let i = 0; i < 3; i++)
        rule[to + 1 + i] = (mirror >> i) & 1 ? -octant[at + 1 + i] : octant[at + 1 + i];
    }
  return rule;
}
