import type { Constituent } from '../material/material';
import { addScaled, inverse } from '../math/dense';

function mean(
  constituents: readonly Constituent[],
  matrixOf: (constituent: Constituent) => Float64Array,
): Float64Array {
  const total = new Float64Array(36);
  for (const constituent of constituents)
    addScaled(total, matrixOf(constituent), constituent.fraction, total);
  return total;
}

/** The upper bound on the stiffness, from uniform strain. */
export function voigtBound(constituents: readonly Constituent[]): Float64Array {
  return mean(constituents, (constituent) => constituent.meanStiffness());
}

/** The lower bound, from uniform stress. Pores make it zero. */
export function reussBound(constituents: readonly Constituent[]): Float64Array {
  const solids = constituents.filter((constituent) => constituent.meanStiffness()[0] > 0);
  const filled = solids.reduce((sum, { fraction }) => sum + fraction, 0);
  if (filled < 1 - 1e-5) return new Float64Array(36);
  return inverse(
    mean(solids, (constituent) => constituent.meanCompliance()),
    6,
  );
}
