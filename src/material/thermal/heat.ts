/**
 * The heat that any small-strain material makes (Tikarrouchine, 2019). With a free energy that is
 * a function of ε − α ΔT, and a capacity c at constant stress:
 *
 *     r = Φ − T d⟨α : σ⟩/dt − c dT/dt
 */

import { InputError } from '../../base/errors';
import { apply, dot, inverse } from '../../math/dense';
import { CouplingDifferences, type ScalarField } from '../coupling';
import {
  type Heat,
  type HeatedMaterial,
  initialStep,
  type Material,
  type Outcome,
  type Points,
  type Step,
} from '../material';
import { materialsIn, meanOverLaws } from '../phases';
import { allocatePoints, slicePoints } from '../points';

export function warmed(step: Step, rise: number): Step {
  return {
    ...step,
    temperature: step.temperature + rise,
    temperatureChange: step.temperatureChange + rise,
  };
}

/** Of a point whose update has converged. */
function entropyAt(material: Material, step: Step, points: Points, point: number): number {
  return meanOverLaws(material, { step, points, point }, (law, { stress }, p) => {
    const { expansion } = law.properties();
    let entropy = 0;
    for (let i = 0; expansion && i < 6; i++) entropy += expansion[i] * stress[6 * p + i];
    return entropy;
  });
}

/** A linear material: σ = C ε + stress ΔT, and s = −stress : ε + entropy ΔT. */
export interface ThermalModuli {
  readonly stress: Float64Array;
  readonly entropy: number;
}

export function thermalModuliOf(material: Material): ThermalModuli {
  const [point, step] = [allocatePoints(material, 1), warmed(initialStep, 1)];
  material.update(step, point);
  const stress = point.stress.slice();
  if (material.microstructure?.phasePoints)
    return { stress, entropy: entropyAt(material, step, point, 0) };
  return {
    stress,
    entropy: -dot(stress, apply(inverse(point.tangent, 6), stress, new Float64Array(6))),
  };
}

function linearHeat(material: Material): HeatedMaterial['updateWithHeat'] {
  const { stress, entropy } = thermalModuliOf(material);
  return (step: Step, points: Points, heat: Heat): Outcome => {
    const T = step.temperature;
    for (let p = 0; p < points.count; p++) {
      let s = entropy * step.temperatureChange;
      for (let i = 0; i < 6; i++) {
        s -= stress[i] * points.strain[6 * p + i];
        heat.stressByField[6 * p + i] = stress[i];
        heat.sourceByStrain[6 * p + i] = T * stress[i];
      }
      heat.entropy[p] = s;
      heat.source[p] = -T * s;
      heat.sourceByField[p] = -s - T * entropy;
    }
    return material.update(step, points);
  };
}

function heatByDifferences(material: Material): HeatedMaterial['updateWithHeat'] {
  const field: ScalarField = {
    shifted: warmed,
    change: 1e-4,
    sourceAt(step, points, p): number {
      const energies = material.energies?.(
        step,
        points.count > 1 ? slicePoints(points, p, 1) : points,
      );
      if (!energies)
        throw new InputError(
          'a material does not tell what it dissipates, so it cannot heat itself',
          {
            remedy:
              'Give a law of your own a method "energy", and use the cell in place of a surrogate',
          },
        );
      const made = energies.dissipated[0] + (energies.latent?.[0] ?? 0);
      return made - step.temperature * entropyAt(material, step, points, p);
    },
  };
  const differences = new CouplingDifferences(material, field);
  return (step, points, heat) => {
    const outcome = differences.update(step, points, heat);
    for (let p = 0; outcome !== 'failed' && p < points.count; p++)
      heat.entropy[p] = entropyAt(material, step, points, p);
    return outcome;
  };
}

export function heated(material: Material, warn: (message: string) => void): HeatedMaterial {
  const own = material.withHeat?.(warn);
  if (own) return own;
  if (materialsIn(material).some(({ microstructure: inside }) => inside && !inside.phasePoints))
    warn(
      'A composite gives no stresses of its phases, so its thermoelastic heat follows from its mean expansion. That makes its heat capacity some 1 % off. A cell with "solver: direct" is exact.',
    );
  const updateWithHeat = material.linear ? linearHeat(material) : heatByDifferences(material);
  return Object.assign(Object.create(material) as Material, { updateWithHeat });
}

/** A thermal property that an analysis cannot do without. */
export function required<Key extends 'heatCapacity' | 'conductivity'>(
  material: Material,
  key: Key,
): NonNullable<ReturnType<Material['properties']>[Key]> {
  const value = material.properties()[key];
  if (value !== undefined) return value;
  throw new InputError(`the material has no ${key}`, {
    remedy: `Give ${key} to ${material.microstructure ? 'each of its phases' : 'it'}`,
  });
}
