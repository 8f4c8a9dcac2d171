/** What a fit minimizes. Each objective is a sum of squares, so that every method serves for all. */

import * as z from 'zod';
import { lengthOf, peakOf } from '../../math/lists';
import { type Curves, isStress, peakAmong } from '../curves';
import type { Experiment } from './experiment';

export const objectiveSchema = z
  .enum(['squares', 'norms', 'relative'])
  .describe('Of the gaps: squares over the peak, norms over the peak, or squares over each value');

export type Objective = z.output<typeof objectiveSchema>;

/** How often a component stands in the norm of its tensor: a shear stress twice, and half a shear strain. */
function weightOf(name: string): number {
  if (/^[sS](12|13|23)$/.test(name)) return Math.SQRT2;
  return /^g\d\d$/.test(name) ? Math.SQRT1_2 : 1;
}

/** In the objective `relative`, a value counts as no less than this share of the peak. */
const floor = 1e-3;

/** Of quantities that have one unit. */
function residualsAmong(
  names: string[],
  measured: Curves,
  model: Curves,
  objective: Objective,
): number[] {
  const rows = (curves: Curves): number[][] =>
    measured[names[0]].map((_, i) => names.map((name) => weightOf(name) * curves[name][i]));
  const [theirs, ours] = [rows(measured), rows(model)];
  const peak = peakOf(theirs.map(lengthOf)) || 1;
  return theirs.flatMap((row, i) => {
    const gaps = row.map((value, k) => ours[i][k] - value);
    const size =
      objective === 'norms'
        ? Math.sqrt(peak * lengthOf(gaps)) || 1
        : Math.max(lengthOf(row), floor * peak);
    return gaps.map((gap) => gap / (size * Math.sqrt(theirs.length)));
  });
}

/**
 * Their squares add up to the objective of one test. Stresses, and all the rest, are measured
 * against their own peak.
 *
 *     squares    the mean of (gap / peak)² over rows and columns
 *     norms      the mean of |gap| / |peak| over rows (Terada et al., 2014)
 *     relative   the mean of |gap|² / |value|² over rows (Terada et al., 2013; Satouri, 2023)
 */
export function residualsOf(
  { measured }: Experiment,
  model: Curves,
  objective: Objective,
): number[] {
  const all = Object.keys(measured);
  const count = all.length * measured[all[0]].length;
  return [all.filter(isStress), all.filter((name) => !isStress(name))].flatMap((names) => {
    if (names.length === 0) return [];
    if (objective !== 'squares') return residualsAmong(names, measured, model, objective);
    const size = Math.sqrt(count) * (peakAmong(measured, names) || 1);
    return names.flatMap((name) =>
      measured[name].map((value, i) => (model[name][i] - value) / size),
    );
  });
}

export function valueOf(experiment: Experiment, model: Curves, objective: Objective): number {
  return residualsOf(experiment, model, objective).reduce((sum, r) => sum + r * r, 0);
}
