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
}

/** What the method of moving asymptotes carries from step to step, for each variable. */
export interface Asymptotes {
  /** Of both asymptotes from the variable; 0 before the first step. */
  readonly distance: Float64Array;
  /** The changes in the last step, and in the one before it. */
  readonly last: Float64Array;
  readonly earlier: Float64Array;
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
  const { x, volumes, limit, move } = problem;
  // A variable at zero could never come back.
  const wanted = normalized(problem).map(
    (g, i) => Math.max(x[i], 1e-3) * Math.sqrt(Math.max(0, -g)),
  );
  const next = new Float64Array(x.length);
  findMultiplier((multiplier) => {
    const factor = 1 / Math.sqrt(multiplier);
    for (let i = 0; i < x.length; i++)
      next[i] = Math.min(1, x[i] + move, Math.max(x[i] - move, factor * wanted[i]));
    return dot(volumes, next) - limit;
  });
  return next;
}

/**
 * Svanberg's method (1987). Each function is replaced by Σ p / (U − x) + q / (x − L), which is
 * convex and separable, so the dual has one variable. The volume's stand-in lies above the volume,
 * and so a design within the limit stays there.
 */
export function movingAsymptotes(problem: Problem, asymptotes: Asymptotes): Float64Array {
  const { x, volumes, limit, move } = problem;
  const { distance, last, earlier } = asymptotes;
  for (let i = 0; i < x.length; i++) {
    // They close in on a variable that oscillates, and give way to one that keeps its direction.
    const trend = last[i] * earlier[i];
    const factor = trend < 0 ? 0.7 : trend > 0 ? 1.2 : 1;
    distance[i] = Math.min(10, Math.max(1e-3, factor * (distance[i] || 0.5)));
  }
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
  earlier.set(last);
  last.set(next.map((value, i) => value - x[i]));
  return next;
}
