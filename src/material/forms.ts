/** A job describes a material once. An analysis takes it in the form that its physics needs. */

import { InputError } from '../base/errors';
import { finiteStrain } from './finite/kinematics';
import { LogarithmicStrain } from './finite/logarithmic';
import {
  gradientEnhanced,
  heatFlow,
  type Kinematics,
  smallStrain,
  thermomechanical,
} from './kinematics';
import type { Material } from './material';
import { GradientEnhanced, nonlocalitiesOf } from './nonlocal';
import { materialsIn } from './phases';
import { conductor } from './thermal/conductor';
import { heated } from './thermal/heat';
import { Adiabatic, Thermomechanical } from './thermal/self-heating';

export type Form =
  | { readonly type: 'plain' | 'finite' | 'adiabatic' | 'coupled' | 'conduction' }
  /** `gradient` is ξ of a material that has none of its own. */
  | { readonly type: 'nonlocal'; readonly gradient: number };

export const kinematicsOf: Readonly<Record<Form['type'], Kinematics>> = {
  plain: smallStrain,
  finite: finiteStrain,
  adiabatic: smallStrain,
  coupled: thermomechanical,
  conduction: heatFlow,
  nonlocal: gradientEnhanced,
};

export function needsFiniteStrain(material: Material): boolean {
  return materialsIn(material).some((own) => own.needsFiniteStrain);
}

export function inForm(material: Material, form: Form, warn: (message: string) => void): Material {
  if (form.type === 'conduction') return conductor(material);
  if (form.type !== 'finite' && needsFiniteStrain(material))
    throw new InputError(
      `the material is hyperelastic, or has such a phase, and so needs finite strain${form.type === 'plain' ? '' : ', which goes with neither heat nor a nonlocal field'}`,
      { remedy: 'In a test, name F11 or P11 in place of e11 or s11; or use an elastic law' },
    );
  switch (form.type) {
    case 'plain':
      return material;
    case 'finite':
      return material.atFiniteStrain?.(warn) ?? inLogarithmicStrain(material, warn);
    case 'adiabatic':
      return new Adiabatic(heated(material, warn));
    case 'coupled':
      return new Thermomechanical(heated(material, warn));
    case 'nonlocal':
      return new GradientEnhanced(material, form.gradient);
  }
}

/** A mesh has room for one of the nonlocal field, heat and finite strain. */
export function refuseNonlocal(materials: readonly Material[], beside: string): void {
  if (materials.some((material) => nonlocalitiesOf(material).length > 0))
    throw new InputError(`a nonlocal law in a mesh does not go with ${beside}`, {
      remedy: 'Remove the key "nonlocal" from the law',
    });
}

function inLogarithmicStrain(material: Material, warn: (message: string) => void): Material {
  if (needsFiniteStrain(material))
    throw new InputError('only a cell or a laminate can have a hyperelastic phase', {
      remedy: 'Use one of these, or an elastic law',
    });
  if (material.microstructure)
    warn(
      'At finite strain, a mean-field or reduced model is its small-strain response in the logarithmic strain: its microstructure turns with the material, but does not change shape. Check it against a cell.',
    );
  return new LogarithmicStrain(material);
}
