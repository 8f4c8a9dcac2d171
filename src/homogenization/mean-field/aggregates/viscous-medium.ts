/** The self-consistent medium of phases that flow without change of volume. */

import { distance, dot, inverse, transposed } from '../../../math/dense';
import { added, deviatoricPart, J6, K6, product, times } from '../../../math/mandel';
import { average } from '../linear';
import type { Phase } from '../phase';

export interface ViscousMedium {
  /** Its viscous compliance, and the Hill and Eshelby tensors in it. */
  readonly M: Float64Array;
  readonly P: Float64Array;
  readonly S: Float64Array;
  /** The stress concentration of each phase. */
  readonly L: readonly Float64Array[];
}

/** The inverse among deviators. */
export function deviatoricInverse(X: Float64Array): Float64Array {
  const size = deviatoricPart(X);
  return added(inverse(added(X, J6, size), 6), J6, -1 / size);
}

/** From the compliances m of phases of one shape, and a first `guess`. */
export function viscousMedium(
  phases: readonly Phase[],
  m: readonly Float64Array[],
  guess: Float64Array,
): ViscousMedium {
  let M = guess;
  for (let iteration = 1; ; iteration++) {
    const B = deviatoricInverse(M);
    const P = phases[0].shape.hill(B, true);
    const S = product(6, P, B);
    const rest = added(K6, S, -1);
    const L = m.map((own) => product(6, deviatoricInverse(added(product(6, rest, own), P)), M));
    const flows = L.map((own, r) => product(6, m[r], own));
    const raw = product(6, average(phases, flows), deviatoricInverse(average(phases, L)));
    // Projected, or rounding in the volumetric part would grow from one iteration to the next.
    const next = product(6, K6, times(added(raw, transposed(raw, 6)), 0.5), K6);
    // With few active slip systems the iteration crawls; the next step takes it up from here.
    if (iteration === 200 || distance(next, M) < 1e-5 * Math.sqrt(dot(M, M))) return { M, P, S, L };
    M = next;
  }
}
