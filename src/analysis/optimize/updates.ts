/** One step of design variables in [0, 1] that lowers an objective under a linear volume limit. */

import { dot } from '../../math/dense';

export interface Problem {
  readonly x: Float64Array;
  readonly gradient: Float64Array;
  /** volumes · x ≤ limit */
  readonly volumes: Float64Array;
  readonly limit: number;
  /** The most that a variable may change. */
  readonly move: number;
  /** From each variable to its asymptotes; see `adaptDistances`. */
  readonly distance: Float64Array;
}

/** Narrows the room of a variable whose last two changes were opposed, and widens it otherwise. */
export function adaptDistances(
  distance: Float64Array,
  last: Float64Array,
  earlier: Float64Array,
): void {
  for (let i = 0; i < distance.length; i++) {
    const trend = last[i] * earlier[i];
    const factor = trend < 0 ? 0.7 : trend > 0 ? 1.2 : 1;
    distance[i] = Math.min(1, Math.max(1e-3, factor * (distance[i] || 0.5)));
  }
}

/** The gradient for each volume, with 1 as its mean size. */
function normalized({ gradient, volumes }: Problem): Float64Array {
  const rates = gradient.map((g, i) => g / volumes[i]);
  const size = rates.reduce((total, rate) => total + Math.abs(rate), 0) / rates.length;
  return rates.map((rate) => (size > 0 ? rate / size : 0));
}

/** Calls `excess`, which falls, last with the least multiplier at which it is not positive. */
function findMultiplier(excess: (multiplier: number) => number): void {
  let [low, high] = [1e-12, 1e12];
  if (excess(low) <= 0) return;
  while (high > low * (1 + 1e-8)) {
    const middle = Math.sqrt(low * high);
    if (excess(middle) > 0) low = middle;
    else high = middle;
  }
  excess(high);
}

/** For objectives that more material can only lower, such as the compliance. */
export function optimalityCriteria(problem: Problem): Float64Array {
  const { x, volumes, limit, move, distance } = problem;
  const reach = distance.map((room) => move * Math.min(1, 2 * room));
  // A variable at zero could never come back.
  const wanted = normalized(problem).map(
    (g, i) => Math.max(x[i], 1e-3) * Math.sqrt(Math.max(0, -g)),
  );
  const next = new Float64Array(x.length);
  findMultiplier((multiplier) => {
    const factor = 1 / Math.sqrt(multiplier);
    for (let i = 0; i < x.length; i++)
      next[i] = Math.min(1, x[i] + reach[i], Math.max(x[i] - reach[i], factor * wanted[i]));
    return dot(volumes, next) - limit;
  });
  return next;
}

/**
 * Svanberg's method (1987). Each function is replaced by Σ p / (U − x) + q / (x − L), which is
 * convex and separable, so the dual has one variable. The volume's stand-in lies above the volume,
 * and so a design within the limit stays there.
 */
export function movingAsymptotes(problem: Problem): Float64Array {
  const { x, volumes, limit, move, distance } = problem;
  const g = normalized(problem);
  // A little of both terms makes the subproblem strictly convex.
  const p = g.map((value) => Math.max(value, 0) + 1e-3 * Math.abs(value) + 1e-6);
  const rootOfQ = p.map((value, i) => Math.sqrt(value - g[i]));
  const next = new Float64Array(x.length);
  const slack = limit - dot(volumes, x);
  findMultiplier((multiplier) => {
    let growth = 0;
    for (let i = 0; i < x.length; i++) {
      const rootOfP = Math.sqrt(p[i] + multiplier);
      const free = (distance[i] * (rootOfQ[i] - rootOfP)) / (rootOfQ[i] + rootOfP);
      const reach = Math.min(move, 0.9 * distance[i]);
      next[i] = Math.min(1, x[i] + reach, Math.max(0, x[i] - reach, x[i] + free));
      const change = next[i] - x[i];
      growth += (volumes[i] * change * distance[i]) / (distance[i] - change);
    }
    return growth - slack;
  });
  return next;
}
