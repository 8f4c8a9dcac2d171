/** What follows from the plate strains of a shell in the state of its last evaluation. */

import type { PlateModuli } from '../../material/plate';
import { sum } from '../../math/dense';
import { drillingModulus, type ShellElement } from './element';
import type { ShellSystem } from './shell-system';
import { strainRows } from './strain-operator';

const mostPoints = 4;

/** The mean plate strains of each element, in its material's axes, as [element][8]. */
export function meanStrains(
  system: ShellSystem,
  elements: readonly ShellElement[] = system.elements,
): Float64Array {
  const means = new Float64Array(8 * elements.length);
  const strain = new Float64Array(mostPoints * strainRows);
  elements.forEach((element, e) => {
    const weights = strainsAt(system, element, strain);
    const area = sum(weights);
    for (let p = 0; p < weights.length; p++)
      for (let i = 0; i < 8; i++)
        means[8 * e + i] += (weights[p] / area) * strain[p * strainRows + i];
  });
  return means;
}

/** Returns the areas of the points. */
function strainsAt(system: ShellSystem, element: ShellElement, out: Float64Array): Float64Array {
  const { frame, integrator } = system.visit(element);
  integrator.operator.moveTo(element.local, element.thickness);
  integrator.strains(element, frame.deformation, system.temperatureChange, out);
  return integrator.operator.weights;
}

/**
 * The derivative of weights · unknowns, at equilibrium, by the moduli of each section. With the
 * adjoint strains Λ it is −∫ Λ Eᵀ dA for the stiffness, and ΔT ∫ Λ dA for the thermal resultants.
 */
export function moduliGradient(
  system: ShellSystem,
  sections: number,
  fixed: Uint8Array,
  weights: Float64Array,
): PlateModuli[] {
  const adjoint = weights.slice();
  system.solveAdjoint(fixed, adjoint);
  const gradients = Array.from({ length: sections }, () => ({
    stiffness: new Float64Array(64),
    thermal: new Float64Array(8),
  }));
  const [strain, virtual] = [0, 1].map(() => new Float64Array(mostPoints * strainRows));
  for (const element of system.elements) {
    const { stiffness, thermal } = gradients[element.section];
    const areas = strainsAt(system, element, strain);
    const { frame, integrator } = system.workspaceOf(element);
    const variation = frame.force;
    frame.vary(element, adjoint, variation);
    integrator.strains(element, variation, 0, virtual);
    for (let p = 0, at = 0; p < areas.length; p++, at += strainRows) {
      for (let i = 0; i < 8; i++) {
        const weighted = areas[p] * virtual[at + i];
        thermal[i] += weighted * system.temperatureChange;
        for (let j = 0; j < 8; j++) stiffness[8 * i + j] -= weighted * strain[at + j];
      }
      stiffness[drillingModulus] -= areas[p] * virtual[at + 8] * strain[at + 8];
    }
  }
  return gradients;
}
