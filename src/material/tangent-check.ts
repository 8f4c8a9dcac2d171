/** Compares a material's tangent with central differences of its stress. */

import { initialStep, type Material, type Step } from './material';
import { allocatePoints } from './points';

export interface TangentComparison {
  readonly tangent: Float64Array;
  readonly differences: Float64Array;
  /** The largest gap between the two, relative to the largest difference quotient. */
  readonly error: number;
}

/**
 * Takes a virgin point through `strains`, one step each, and compares in the last step. Undefined
 * if the material asks for a shorter step on the way.
 */
export function compareTangent(
  material: Material,
  strains: readonly (readonly number[])[],
  timing: Partial<Pick<Step, 'dt' | 'temperature'>> = {},
  h: number = 1e-7,
): TangentComparison | undefined {
  const { dt = 1, temperature = initialStep.temperature } = timing;
  const point = allocatePoints(material, 1);
  const n = point.strain.length;
  let time = dt;
  const update = (strain: readonly number[]): boolean => {
    point.strain.set(strain);
    point.trial.set(point.committed);
    return material.update({ ...initialStep, time, dt, temperature }, point) === 'converged';
  };
  for (const strain of strains.slice(0, -1)) {
    if (!update(strain)) return undefined;
    point.committed.set(point.trial);
    time += dt;
  }

  const last = strains[strains.length - 1];
  const differences = new Float64Array(n * n);
  for (let j = 0; j < n; j++)
    for (const change of [h, -h]) {
      if (!update(last.map((x, k) => (k === j ? x + change : x)))) return undefined;
      for (let i = 0; i < n; i++) differences[i * n + j] += point.stress[i] / (2 * change);
    }
  if (!update(last)) return undefined;
  const { tangent } = point;
  const gap = Math.max(...differences.map((value, i) => Math.abs(value - tangent[i])));
  return { tangent, differences, error: gap && gap / Math.max(...differences.map(Math.abs)) };
}
