/** What follows from the points of a composite's phases. */

import { dot } from '../math/dense';
import type { Energies, Material, Points, Step } from './material';

/** The `energies` of a composite: the volume averages of those of its phases. */
export function meanEnergies(material: Material, step: Step, points: Points): Energies | undefined {
  const [stored, dissipated] = [new Float64Array(points.count), new Float64Array(points.count)];
  for (let p = 0; p < points.count; p++) {
    const phases = material.microstructure?.phasePoints?.(step, points, p);
    if (!phases) return undefined;
    for (const phase of phases) {
      const own = phase.material.energies?.(step, phase.points);
      if (!own) return undefined;
      stored[p] += dot(phase.weights, own.stored);
      dissipated[p] += dot(phase.weights, own.dissipated);
    }
  }
  return { stored, dissipated };
}
