/** Groups the phases of a mixture into the composites that a scheme solves. */

import type { Mixture } from './families';
import { Phase, type PhaseSpec } from './phase';
import type { SchemeName } from './schema';
import { schemes } from './schemes';

/** A composite of aligned inclusions, and its share of the whole. */
interface Grain {
  readonly phases: readonly Phase[];
  readonly weight: number;
}

export function needsMatrix(scheme: SchemeName): boolean {
  return ['mori-tanaka', 'dilute'].includes(schemes[scheme].estimate);
}

export const volumeOf = (phases: readonly PhaseSpec[]): number =>
  phases.reduce((sum, { fraction }) => sum + fraction, 0);

/**
 * Around a matrix, inclusions in many directions are taken in two steps: each direction makes a
 * pseudo-grain with the matrix and the other inclusions, and all grains have the same strain.
 */
export function grainsOf({ matrix, families }: Mixture, scheme: SchemeName): Grain[] {
  const phasesOf = (inclusions: readonly PhaseSpec[]): Phase[] => {
    const [{ shape } = matrix as PhaseSpec] = inclusions;
    const common = inclusions.every((own) => own.shape.equals(shape));
    const all = matrix && (matrix.fraction > 0 || (needsMatrix(scheme) && inclusions.length > 1));
    // Where the matrix is a phase like the others, it has their shape.
    const own = all ? [{ ...matrix, shape: common ? shape : matrix.shape }] : [];
    return [...own, ...inclusions].map((spec) => new Phase(spec));
  };
  const spread = families.filter(({ isSpread }) => isSpread).flatMap(({ phases }) => phases);
  const aligned = families.filter(({ isSpread }) => !isSpread).flatMap(({ phases }) => phases);
  if (spread.length === 0 || !needsMatrix(scheme))
    return [{ phases: phasesOf([...aligned, ...spread]), weight: 1 }];
  const fraction = volumeOf(spread);
  return spread.map((own) => ({
    phases: phasesOf([{ ...own, fraction }, ...aligned]),
    weight: own.fraction / fraction,
  }));
}
