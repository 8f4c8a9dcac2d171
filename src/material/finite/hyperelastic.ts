/** What the hyperelastic laws share: W = (isochoric part) + (J − 1)² / d, as a function of Green's strain. */

import type * as z from 'zod';
import { InputError } from '../../base/errors';
import { nonNegative } from '../../base/schema';
import { deficientRows } from '../../math/dense';
import { smallStrain } from '../kinematics';
import { createLawPoint, type Law, LawMaterial, type LawPoint } from '../law';
import type { Material, Outcome, Properties, StateField, Step } from '../material';
import { propertiesOf, thermalKeys } from '../parts/thermal';
import { Lagrangian } from './lagrangian';

export const hyperelasticKeys = {
  d: nonNegative('Compressibility, 2 / bulk modulus; 0 is incompressible'),
  ...thermalKeys,
};

/** The bulk modulus, over the shear modulus, that stands for an incompressible material. */
export const incompressibleRatio = 1e6;

/** A law whose `strain` is Green's, and whose `stress` is the second Piola-Kirchhoff stress. */
export interface StrainEnergy {
  /** 2 / d */
  bulk: number;
  /** Sets the stress and the tangent, and `stored` to the energy. False if that fails. */
  evaluate(point: LawPoint): boolean;
}

/** J − 1, from J² = det (1 + 2 E). */
export function dilatationOf(E: Float64Array): number {
  const a = 2 * E[0];
  const b = 2 * E[1];
  const c = 2 * E[2];
  const minors = a * b + b * c + c * a - E[3] * E[3] - E[4] * E[4] - E[5] * E[5];
  const determinant =
    a * b * c + 2 * E[3] * E[4] * E[5] - a * E[5] * E[5] - b * E[4] * E[4] - c * E[3] * E[3];
  const excess = a + b + c + minors + determinant;
  return excess / (1 + Math.sqrt(1 + excess));
}

function stiffnessOf(energy: StrainEnergy): Float64Array {
  const { point } = createLawPoint([]);
  energy.evaluate(point);
  return point.tangent;
}

class HyperelasticLaw implements Law {
  readonly state: readonly StateField[] = [];
  readonly linear: boolean = false;
  readonly symmetric: boolean = true;
  readonly isochoricFlow: boolean = false;

  constructor(
    private readonly potential: StrainEnergy,
    readonly properties: Properties,
  ) {}

  integrate(_step: Step, point: LawPoint): boolean {
    return this.potential.evaluate(point);
  }

  energy(_step: Step, point: LawPoint): void {
    this.potential.evaluate(point);
  }
}

/** Thermal expansion is a stretch 1 + α ΔT before the elastic one. */
class Hyperelastic extends Lagrangian {
  private readonly expansion: Float64Array = this.properties().expansion ?? new Float64Array(6);

  protected stepAt(step: Step): Step {
    return step.temperatureChange === 0 ? step : { ...step, temperatureChange: 0 };
  }

  protected relieve({ temperatureChange }: Step): void {
    for (let i = 0; i < 3; i++) {
      const free = this.expansion[i] * temperatureChange;
      this.relief[4 * i] = -free / (1 + free);
    }
  }

  protected respond(step: Step): Outcome {
    const { point } = this;
    point.strain.set(this.E);
    const outcome = this.inner.update(step, point);
    this.S.set(point.stress);
    this.moduli.set(point.tangent);
    return outcome;
  }
}

export function hyperelastic(
  energy: StrainEnergy,
  spec: z.output<z.ZodObject<typeof hyperelasticKeys>>,
): Material {
  energy.bulk = 0;
  const C = stiffnessOf(energy);
  // A stiff fibre counts too, or it would change the volume.
  const shear = Math.max((C[21] + C[28] + C[35]) / 3, C[0] / 100, C[7] / 100, C[14] / 100);
  energy.bulk = spec.d > 0 ? 2 / spec.d : incompressibleRatio * shear;
  const properties = propertiesOf(stiffnessOf(energy), spec);
  if (deficientRows(properties.stiffness, 6, 1e-13).length > 0)
    throw new InputError('these coefficients give no positive stiffness at rest', {
      remedy: 'Check their signs; the initial shear modulus must be above 0',
    });
  const law = new LawMaterial(new HyperelasticLaw(energy, properties));
  return {
    kinematics: smallStrain,
    linear: false,
    symmetric: true,
    expensive: false,
    incompressibility: law.incompressibility,
    state: [],
    needsFiniteStrain: true,
    properties: () => properties,
    atFiniteStrain: () => new Hyperelastic(law),
    update(): never {
      throw new InputError('a hyperelastic law works only at finite strain', {
        remedy:
          'Use it alone, in a cell or in a laminate: in a structure, or in a test whose path names F11 or P11. Or replace it by an elastic law',
      });
    },
  };
}
