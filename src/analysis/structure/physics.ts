/** Which form of its materials a part needs. */

import * as z from 'zod';
import { blaming, InputError } from '../../base/errors';
import { positive } from '../../base/schema';
import { baseOf, formOf, type MaterialLibrary } from '../../catalogue/library';
import { type Form, needsFiniteStrain, refuseNonlocal } from '../../material/forms';
import { largestGradient } from '../../material/nonlocal';
import type { PartSection } from './sections';
import { heatLoadKeys, keysOfSteps, mechanicalKeys, type StepSpec } from './steps';

export const physicsKeys = {
  temperature: positive(
    'Absolute: at the start, and of the stress-free state; 293.15 by default',
  ).optional(),
  thermal: z
    .enum(['isothermal', 'adiabatic', 'coupled', 'conduction'])
    .optional()
    .describe('coupled if a step has a thermal load, and otherwise isothermal, by default'),
  finiteStrain: z.boolean().optional().describe('By default, if a hyperelastic law asks for it'),
};

type PhysicsSpec = z.output<z.ZodObject<typeof physicsKeys>> & {
  readonly steps: readonly StepSpec[];
};

export function formFor(spec: PhysicsSpec, sections: readonly PartSection[]): Form {
  const { steps } = spec;
  const materials = sections.map(({ material }) => material);
  const [heatLoad] = keysOfSteps(steps, Object.keys(heatLoadKeys));
  const { thermal = heatLoad ? 'coupled' : 'isothermal' } = spec;
  const isFinite =
    spec.finiteStrain ?? (thermal !== 'conduction' && materials.some(needsFiniteStrain));
  const hasField = thermal === 'coupled' || thermal === 'conduction';
  const [path] = [
    ...(heatLoad && !hasField ? [heatLoad] : []),
    ...(thermal === 'isothermal' ? [] : keysOfSteps(steps, ['temperatureChange'])),
    ...(thermal === 'conduction' ? keysOfSteps(steps, mechanicalKeys) : []),
  ];
  if (path)
    throw new InputError(`this key does not go with "thermal: ${thermal}"`, {
      path,
      remedy: 'Remove it, or choose "thermal: coupled" and give temperatures',
    });
  if (thermal !== 'isothermal') {
    if (isFinite)
      throw new InputError(
        'heat does not go with finite strain, which this part or a hyperelastic law asks for',
        {
          path: ['thermal'],
          remedy: 'Give the steps a uniform temperatureChange',
        },
      );
    if (thermal !== 'conduction') refuseNonlocal(materials, 'heat');
    return { type: thermal };
  }
  if (isFinite) refuseNonlocal(materials, 'finite strain');
  const gradient = largestGradient(materials);
  return gradient > 0 ? { type: 'nonlocal', gradient } : { type: isFinite ? 'finite' : 'plain' };
}

export async function sectionsInForm(
  sections: readonly PartSection[],
  form: Form,
  materials: MaterialLibrary,
): Promise<PartSection[]> {
  const formed: PartSection[] = [];
  for (const section of sections) {
    const materialName = formOf(section.materialName, form);
    const path = ['materials', baseOf(section.materialName)];
    formed.push({
      ...section,
      materialName,
      material: await blaming(path, () => materials.material(materialName)),
    });
  }
  return formed;
}
