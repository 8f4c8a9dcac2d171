/** A composite from its constituents, fractions and shapes, by a mean-field scheme. */

import { InputError } from '../../base/errors';
import { unknownChoice } from '../../base/schema';
import { listOf } from '../../base/wording';
import type { MaterialType } from '../../material/definition';
import type { Material } from '../../material/material';
import { deficientRows } from '../../math/dense';
import { FixedConcentration, isSymmetric } from './aggregates/fixed';
import { areLinear, Composite } from './composite';
import type { Objection } from './coverage';
import { type Mixture, mixtureOf } from './families';
import { thermoelastic } from './linear';
import { Phase, type PhaseSpec, pore } from './phase';
import { type MeanFieldSpec, optionNames, schema, type SchemeName, schemeNames } from './schema';
import { candidates, type Choice, schemes } from './schemes';

/** A composite of aligned inclusions, and its share of the whole. */
interface Grain {
  readonly phases: readonly Phase[];
  readonly weight: number;
}

function needsMatrix(scheme: SchemeName): boolean {
  return ['mori-tanaka', 'dilute'].includes(schemes[scheme].estimate);
}

const volumeOf = (phases: readonly PhaseSpec[]): number =>
  phases.reduce((sum, { fraction }) => sum + fraction, 0);

/**
 * Around a matrix, inclusions in many directions are taken in two steps: each direction makes a
 * pseudo-grain with the matrix and the other inclusions, and all grains have the same strain.
 */
function grainsOf({ matrix, families }: Mixture, scheme: SchemeName): Grain[] {
  const phasesOf = (inclusions: readonly PhaseSpec[]): Phase[] => {
    const [{ shape } = matrix as PhaseSpec] = inclusions;
    const common = inclusions.every((own) => own.shape.equals(shape));
    const all = matrix && (matrix.fraction > 0 || (needsMatrix(scheme) && inclusions.length > 1));
    // Where the matrix is a phase like the others, it has their shape.
    const own = all ? [{ ...matrix, shape: common ? shape : matrix.shape }] : [];
    return [...own, ...inclusions].map((spec) => new Phase(spec));
  };
  const spread = families.filter(({ isSpread }) => isSpread).flatMap(({ phases }) => phases);
  const aligned = families.filter(({ isSpread }) => !isSpread).flatMap(({ phases }) => phases);
  if (spread.length === 0 || !needsMatrix(scheme))
    return [{ phases: phasesOf([...aligned, ...spread]), weight: 1 }];
  const fraction = volumeOf(spread);
  return spread.map((own) => ({
    phases: phasesOf([{ ...own, fraction }, ...aligned]),
    weight: own.fraction / fraction,
  }));
}

function objectionTo(choice: Choice, mixture: Mixture): Objection {
  const scheme = schemes[choice.scheme];
  if (!mixture.matrix && needsMatrix(choice.scheme)) return 'needs a matrix';
  for (const { phases } of grainsOf(mixture, choice.scheme)) {
    if (phases.length === 1 && choice.ageing) return 'needs two phases of some volume for ageing';
    if (phases.length === 1) continue;
    if (phases[0].fraction === 0 && choice.scheme !== 'mori-tanaka')
      return 'needs a matrix of some volume';
    const inelastic = areLinear(phases) && !choice.ageing ? [] : scheme.checks(choice, phases);
    for (const check of [...(scheme.always ?? []), ...inelastic]) {
      const objection = check && check(phases);
      if (objection) return objection;
    }
  }
  return undefined;
}

function checkOptions(spec: MeanFieldSpec): void {
  for (const name of optionNames) {
    const [value, path] = [spec[name], [name]];
    if (value === undefined) continue;
    const known = spec.scheme && schemes[spec.scheme].options?.[name];
    const takers = listOf(schemeNames.filter((scheme) => schemes[scheme].options?.[name]));
    if (!known)
      throw new InputError(`${spec.scheme ?? 'a material without scheme'} does not take this key`, {
        path,
        remedy: `Remove it, or use one of: ${takers}`,
      });
    if (known !== true && !known.includes(value as string)) throw unknownChoice(value, known, path);
  }
}

function choose(spec: MeanFieldSpec, mixture: Mixture): Choice {
  const { scheme } = spec;
  if (!scheme) {
    const [{ phases }] = grainsOf(mixture, 'voigt');
    const all = candidates(phases, !!mixture.matrix?.fraction);
    return all.find((choice) => !objectionTo(choice, mixture)) ?? { scheme: 'voigt' };
  }
  const choice = { ...spec, scheme };
  const objection = objectionTo(choice, mixture);
  if (!objection) return choice;
  const others = schemeNames.filter((own) => !objectionTo({ scheme: own }, mixture));
  const list = listOf(others.map((own) => (own === scheme ? `${own} without options` : own)));
  throw new InputError(`${scheme} ${objection}`, {
    path: ['scheme'],
    remedy: `These schemes cover this composite: ${list}`,
  });
}

function announcement({ scheme, ...options }: Choice): string {
  const given = Object.entries(options).map(([key, value]) => ` with ${key}: ${value as string}`);
  const isStiff = ['transformation-fields', 'voigt'].includes(scheme);
  const caution = isStiff ? ' It is too stiff once the phases flow; check it against a cell.' : '';
  return `A mean-field material names no scheme, so ${scheme}${given.join('')} was chosen.${caution}`;
}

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
