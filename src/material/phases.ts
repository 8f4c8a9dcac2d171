/** What follows from the points of a composite's phases. */

import { dot } from '../math/dense';
import type { Energies, Material, Points, Step } from './material';

/** The `energies` of a composite: the volume averages of those of its phases. */
export function meanEnergies(material: Material, step: Step, points: Points): Energies | undefined {
  const [stored, dissipated, latent] = [0, 1, 2].map(() => new Float64Array(points.count));
  for (let p = 0; p < points.count; p++) {
    const phases = material.microstructure?.phasePoints?.(step, points, p);
    if (!phases) return undefined;
    for (const phase of phases) {
      const own = phase.material.energies?.(step, phase.points);
      if (!own) return undefined;
      stored[p] += dot(phase.weights, own.stored);
      dissipated[p] += dot(phase.weights, own.dissipated);
      if (own.latent) latent[p] += dot(phase.weights, own.latent);
    }
  }
  return { stored, dissipated, latent };
}

/** A material and all that it is made of, as far as `opens` lets them be looked into. */
export function materialsIn(
  material: Material,
  opens: (own: Material) => boolean = () => true,
): Material[] {
  const inner = opens(material) ? (material.microstructure?.constituents ?? []) : [];
  return [
    material,
    ...inner.flatMap((own) => (own.material ? materialsIn(own.material, opens) : [])),
  ];
}

/** ∫ of a value over the laws inside one point of a material, per volume. */
export function meanOverLaws(
  material: Material,
  at: { step: Step; points: Points; point: number },
  valueOf: (law: Material, points: Points, point: number) => number,
  opens: (own: Material) => boolean = () => true,
): number {
  const { step, points, point } = at;
  const phases = opens(material) && material.microstructure?.phasePoints?.(step, points, point);
  if (!phases) return valueOf(material, points, point);
  let mean = 0;
  for (const { material: own, points: inner, weights } of phases)
    for (let p = 0; p < weights.length; p++)
      mean += weights[p] * meanOverLaws(own, { step, points: inner, point: p }, valueOf, opens);
  return mean;
}
