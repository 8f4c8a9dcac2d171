/** Picks a scheme for a mixture, or says why the one named does not cover it. */

import { InputError } from '../../base/errors';
import { unknownChoice } from '../../base/schema';
import { listOf } from '../../base/wording';
import { areLinear } from './composite';
import * as needs from './coverage';
import type { Mixture } from './families';
import { grainsOf, needsMatrix } from './grains';
import type { Phase } from './phase';
import {
  type MeanFieldSpec,
  optionNames,
  type Options,
  type SchemeName,
  schemeNames,
} from './schema';
import { schemes } from './schemes';

export interface Choice extends Options {
  readonly scheme: SchemeName;
}

/** For a job that names no scheme, in the order of their accuracy against unit cells. */
function candidates(phases: readonly Phase[], hasMatrix: boolean): Choice[] {
  const named = (...names: SchemeName[]): Choice[] => names.map((scheme) => ({ scheme }));
  if (!hasMatrix) return named('self-consistent', 'translated-fields-self-consistent', 'voigt');
  if (!needs.linearPhases(phases)) return named('mori-tanaka');
  const soft: Choice = { scheme: 'mori-tanaka', tangent: 'soft' };
  const damages = phases[0].material.rheology?.kind === 'kelvin-voigt';
  return [
    ...named('laplace', 'modified-secant'),
    ...(phases.some(needs.isRateDependent) ? [] : [soft]),
    ...named(
      'additive',
      'additive-laplace',
      damages ? 'transformation-fields' : 'incrementally-affine',
    ),
    { scheme: 'incrementally-affine', form: 'incremental' },
  ];
}

function objectionTo(choice: Choice, mixture: Mixture): needs.Objection {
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

export function checkOptions(spec: MeanFieldSpec): void {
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

export function choose(spec: MeanFieldSpec, mixture: Mixture): Choice {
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

export function announcement({ scheme, ...options }: Choice): string {
  const given = Object.entries(options).map(([key, value]) => ` with ${key}: ${value as string}`);
  const isStiff = ['transformation-fields', 'voigt'].includes(scheme);
  const caution = isStiff ? ' It is too stiff once the phases flow; check it against a cell.' : '';
  return `A mean-field material names no scheme, so ${scheme}${given.join('')} was chosen.${caution}`;
}
