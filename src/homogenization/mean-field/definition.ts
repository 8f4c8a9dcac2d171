/** A composite from its constituents, fractions and shapes, by a mean-field scheme. */

import { InputError } from '../../base/errors';
import type { MaterialType } from '../../material/definition';
import type { Material } from '../../material/material';
import { deficientRows } from '../../math/dense';
import { FixedConcentration, isSymmetric } from './aggregates/fixed';
import { announcement, checkOptions, type Choice, choose } from './choice';
import { areLinear, Composite } from './composite';
import { mixtureOf } from './families';
import { grainsOf, volumeOf } from './grains';
import { thermoelastic } from './linear';
import { Phase, pore } from './phase';
import { schema } from './schema';
import { schemes } from './schemes';

function compositeOf(
  phases: readonly Phase[],
  choice: Choice,
  description: Record<string, unknown>,
  warn: (message: string) => void,
): Composite {
  const scheme = schemes[phases.length > 1 ? choice.scheme : 'voigt'];
  const elastic = thermoelastic(scheme.estimate, phases);
  if (deficientRows(elastic.effective, 6, 1e-12).length > 0)
    throw new InputError(`${choice.scheme} gives a stiffness that is not positive definite`, {
      path: ['scheme'],
      remedy: 'Use smaller fractions, or another scheme',
    });
  if (!isSymmetric(elastic.effective, 1e-3))
    warn(
      `With phases of unlike shapes or axes, ${choice.scheme} gives a stiffness that is unsymmetric by over 0.1 %, a flaw of its theory. For one kind of inclusion in several directions, orientation or directions avoids that.`,
    );
  const rule =
    areLinear(phases) && !choice.ageing
      ? new FixedConcentration(phases, elastic)
      : scheme.localize({ ...choice, phases, elastic, warn });
  return new Composite(rule, { properties: elastic.properties, description });
}

export const meanField: MaterialType<typeof schema> = {
  type: 'mean-field',
  summary: 'A matrix with ellipsoidal inclusions, or a polycrystal, by a mean-field scheme',
  schema,
  async create(spec, context): Promise<Material> {
    checkOptions(spec);
    const mixture = await mixtureOf(spec, context);
    const pores = mixture.families
      .flatMap(({ phases }) => phases)
      .filter((own) => own.material === pore);
    if (volumeOf(pores) > 1 - 1e-9 || pores.some(({ shape }) => shape.isLayer))
      throw new InputError('the pores leave nothing that holds together', {
        path: ['inclusions'],
        remedy: 'Give them a fraction below 1, and for cracks a small aspect',
      });
    const said = new Set<string>();
    const warn = (message: string): void => {
      if (!said.has(message)) context.warn(message);
      said.add(message);
    };
    const choice = choose(spec, mixture);
    const { scheme, form, tangent, linearization } = choice;
    if (!spec.scheme) warn(announcement(choice));

    const grains = grainsOf(mixture, scheme);
    const description = { scheme, form, tangent, linearization };
    const parts = grains.map(({ phases }) => compositeOf(phases, choice, description, warn));
    if (parts.length === 1) return parts[0];
    const phases = grains.map(
      ({ weight, phases: [{ shape }] }, k) =>
        new Phase({ name: 'grain', material: parts[k], fraction: weight, shape }),
    );
    const elastic = thermoelastic('voigt', phases);
    return new Composite(new FixedConcentration(phases, elastic), {
      properties: elastic.properties,
      description: { ...description, directions: parts.length },
      ofGrains: true,
    });
  },
};
