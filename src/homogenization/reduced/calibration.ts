/**
 * The size of a mode is a convention that the model depends on: with ⟨μeq⟩ = 1 a region dissipates
 * exactly when one of its modes flows, and too much or too little when several do. So one factor
 * for each region is fitted to the cell's stresses on the training paths.
 */

import { allocatePoints } from '../../material/points';
import { type FitProblem, levenbergMarquardt } from '../../math/levenberg-marquardt';
import type { ReducedModel } from './model';
import { NtfaMaterial } from './ntfa-material';
import { type History, peakStressOf } from './training';

/** The model of modes that are `factors` times as large. */
export function rescaled(model: ReducedModel, factors: readonly number[]): ReducedModel {
  return {
    ...model,
    norms: model.norms.map((m, k) => m * factors[k] ** 2),
    coupling: model.coupling.map((row, k) => row.map((a) => a * factors[k])),
    interaction: model.interaction.map((row, k) => row.map((K, l) => K * factors[k] * factors[l])),
    thermal: model.thermal.map((value, k) => value * factors[k]),
  };
}

/** The gaps in stress when a model follows the cell's strains, over the peak of each path. */
function gapsOf(model: ReducedModel, histories: readonly History[]): number[] | undefined {
  const material = new NtfaMaterial(model);
  const gaps: number[] = [];
  for (const history of histories) {
    const point = { ...allocatePoints(material, 1), tangent: undefined };
    const peak = peakStressOf(history);
    for (const { step, strain, stress } of history) {
      point.strain.set(strain);
      if (material.update(step, point) === 'failed') return undefined;
      point.committed.set(point.trial);
      gaps.push(...stress.map((value, i) => (point.stress[i] - value) / peak));
    }
  }
  return gaps;
}

/** What a change of a factor's logarithm costs: it keeps near 1 those that the paths say little of. */
const reluctance = 0.1;

/** The factor of each mode. */
export async function calibration(
  model: ReducedModel,
  histories: readonly History[],
): Promise<number[]> {
  const factorsAt = (x: readonly number[]): number[] =>
    model.regions.flatMap(({ modes }, r) => new Array<number>(modes).fill(Math.exp(x[r])));
  const start = model.regions.map(() => 0);
  const problem: FitProblem = {
    lower: start.map(() => -0.5),
    upper: start.map(() => 0.5),
    scale: () => 1,
    residuals(x: readonly number[]): Promise<Float64Array | undefined> {
      const gaps = gapsOf(rescaled(model, factorsAt(x)), histories);
      return Promise.resolve(gaps && Float64Array.from([...gaps, ...x.map((v) => reluctance * v)]));
    },
  };
  return factorsAt((await levenbergMarquardt(problem, start, 2)).x);
}
