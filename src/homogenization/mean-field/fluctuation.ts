/**
 * The fields vary around the inclusions, and that takes work which the phases' means do not show.
 * By Hill's lemma it is −Σ cr (σr − Σ) : Δεr.
 */

import { dot } from '../../math/dense';
import { added, product } from '../../math/mandel';
import { average } from './linear';
import type { Phase } from './phase';

/** Of the step. With the stresses of its middle, which makes an elastic one exact. */
export function fluctuationWork(phases: readonly Phase[]): number {
  let work = 0;
  for (let i = 0; i < 6; i++) {
    let [stress, strain] = [0, 0];
    for (const phase of phases) {
      const middle = (phase.stress[i] + phase.stressBefore[i]) / 2;
      const increment = phase.fraction * (phase.strain[i] - phase.strainBefore[i]);
      work -= middle * increment;
      stress += phase.fraction * middle;
      strain += increment;
    }
    work += stress * strain;
  }
  return work;
}

/**
 * What is stored of that work, at the end of the step or at its start. The elastic part of a
 * phase's strain over the first phase's is −Me t, or without `accommodations` Me, the whole of it.
 */
export function fluctuationEnergy(
  phases: readonly Phase[],
  accommodations: readonly (Float64Array | undefined)[] | undefined,
  atStart: boolean,
): number {
  const stresses = phases.map((phase) => (atStart ? phase.stressBefore : phase.stress));
  const strains = phases.map((phase) => (atStart ? phase.strainBefore : phase.strain));
  const mean = average(phases, stresses);
  return phases.reduce((energy, { fraction }, r) => {
    const Me = accommodations?.[r];
    const jump = Me
      ? product(6, Me, added(stresses[0], stresses[r], -1))
      : added(strains[r], strains[0], -1);
    return energy - (fraction * dot(added(stresses[r], mean, -1), jump)) / 2;
  }, 0);
}
