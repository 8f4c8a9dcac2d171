/** Every scheme: its elastic estimate, its options, what it covers, and its rule for inelastic phases. */

import { inverse } from '../../math/dense';
import { product } from '../../math/mandel';
import { CoupledSolver, uniformStress } from './aggregates/coupled';
import { FixedConcentration } from './aggregates/fixed';
import { SelfConsistent } from './aggregates/self-consistent';
import { Ageing } from './ageing';
import type { Localization } from './composite';
import * as needs from './coverage';
import { maxwellOf } from './dashpot';
import { AdditiveLaw, softeningWarning } from './interactions/additive';
import { AffineLaw } from './interactions/affine';
import { type IncrementalForm, IncrementalLaw, type Medium } from './interactions/incremental';
import type { Interaction } from './interactions/interaction';
import { LaplaceLaw } from './interactions/laplace';
import { InteractionForm, InternalVariableForm } from './interactions/maxwell';
import {
  ClassicalSecant,
  DecoupledMaxwell,
  type FormOf,
  ModifiedSecant,
} from './interactions/secant';
import { InteractionSolver } from './interactions/solver';
import { TransformationFields } from './interactions/transformation-fields';
import { TranslatedLaw } from './interactions/translated';
import { tangents } from './interactions/viscous-hill';
import type { Estimate, Thermoelastic } from './linear';
import type { Phase } from './phase';
import { type Options, type SchemeName } from './schema';

export interface Setting extends Options {
  readonly phases: readonly Phase[];
  readonly elastic: Thermoelastic;
  readonly warn: (message: string) => void;
}

export interface Scheme {
  readonly estimate: Estimate;
  /** The options that it takes. Of a list of values, the first is the default. */
  readonly options?: Partial<Record<keyof Options, readonly string[] | true>>;
  /** What it asks of any phases, and of inelastic ones besides. */
  readonly always?: readonly needs.Check[];
  checks(options: Options, phases: readonly Phase[]): readonly (needs.Check | false)[];
  localize(setting: Setting): Localization;
}

const fixed = ({ phases, elastic }: Setting): Localization =>
  new FixedConcentration(phases, elastic);

function linear(estimate: Estimate, ...always: needs.Check[]): Scheme {
  return { estimate, always, checks: () => [needs.linearPhases], localize: fixed };
}

function interacting(
  options: Scheme['options'],
  checks: Scheme['checks'],
  lawOf: (setting: Setting) => Interaction,
): Scheme {
  const localize = (setting: Setting): Localization =>
    new InteractionSolver(lawOf(setting), setting.elastic.A);
  return { estimate: 'mori-tanaka', options, checks, localize };
}

function selfConsistent(law: 'additive' | 'translated'): Scheme {
  return {
    estimate: 'self-consistent',
    options: { linearization, floor: true },
    checks: (options) => [
      ...[needs.dashpots, needs.isochoricFlow, needs.noPores, needs.noLayers, needs.oneShape],
      options.linearization === 'secant' && needs.noBackStress,
    ],
    localize: ({ phases, elastic, linearization, floor = 1e-4, warn }) =>
      new CoupledSolver(
        new SelfConsistent(phases, elastic, {
          law,
          secant: linearization === 'secant',
          floor,
          warn,
        }),
        elastic.A,
      ),
  };
}

const linearization = ['affine', 'secant'];
const media = ['anisotropic', 'soft', 'hard'];
const secantForms = ['internal-variables', 'interaction'];
const forInternalVariables = [
  ...[needs.oneFamily, needs.spheres, needs.noPores, needs.isotropicPhases],
  ...[needs.isotropicDashpots, needs.isochoricFlow, needs.noBackStress],
];

/** Internal variables where they apply, unless the job says otherwise. */
function secantForm({ phases, form, ageing }: Setting): FormOf {
  const applies = !ageing && !forInternalVariables.some((check) => check(phases));
  return form !== 'interaction' && applies
    ? (own): InternalVariableForm => new InternalVariableForm(own)
    : (own): InteractionForm => new InteractionForm(own);
}

const ageingOf = ({ ageing }: Options): Ageing | undefined => ageing && new Ageing(ageing);

const secantChecks = ({ form, ageing }: Options): needs.Check[] => [
  ...[needs.maxwellMatrix, needs.isotropicMatrix, needs.noBackStressInMatrix],
  ...(form === 'internal-variables' ? forInternalVariables : []),
  (): needs.Objection =>
    form === 'internal-variables' && ageing && 'needs form: interaction for ageing',
];

function warnOfPores({ phases, warn }: Setting): void {
  if (phases.some(({ isPore }) => isPore))
    warn('In this scheme flow does not make pores grow. For spherical ones, use modified-secant.');
}

function hereditary(setting: Setting): Interaction {
  const { phases } = setting;
  const { prony, plasticity } = maxwellOf(phases[0].material);
  if (plasticity) warnOfPores(setting);
  return prony ? new LaplaceLaw(phases, prony, !!plasticity) : new TransformationFields(phases);
}

export const schemes: Readonly<Record<SchemeName, Scheme>> = {
  'mori-tanaka': interacting(
    { tangent: media },
    ({ tangent = 'anisotropic' }) => [tangent !== 'anisotropic' && needs.isotropicMatrix],
    ({ phases, tangent = 'anisotropic', warn }) => {
      if (phases.some(needs.isRateDependent))
        warn(
          'With rate-dependent phases, mori-tanaka is too stiff and depends on the length of the steps. Leave out scheme to get one that suits them.',
        );
      else if (tangent !== 'soft' && !phases[0].material.linear)
        warn(
          'Once the matrix flows, mori-tanaka with this tangent is too stiff, often by tens of percent. Give it tangent: soft, or for spheres use modified-secant.',
        );
      const form = tangent === 'anisotropic' ? 'tangent' : 'incremental';
      return new IncrementalLaw(phases, form, tangent as Medium);
    },
  ),
  additive: interacting(
    { tangent: tangents },
    ({ tangent }) => [
      tangent === 'soft' || tangent === 'eshelby' ? needs.viscousMatrix : needs.maxwellMatrix,
      needs.noLayers,
    ],
    (setting) => {
      const { phases, tangent = 'anisotropic', warn } = setting;
      const softening = softeningWarning(phases, tangent);
      if (softening) warn(softening);
      warnOfPores(setting);
      return new AdditiveLaw(phases, tangent);
    },
  ),
  'translated-fields': interacting(
    { linearization },
    (options) => [
      ...[needs.viscousMatrix, needs.dashpots, needs.dilatingMatrix, needs.noLayers, needs.noPores],
      options.linearization === 'secant' && needs.noBackStress,
    ],
    (setting) => new TranslatedLaw(setting.phases, setting.linearization === 'secant'),
  ),
  'modified-secant': interacting(
    { form: secantForms, ageing: true },
    (options, phases) => [
      ...secantChecks(options),
      !needs.isLinearMaxwell(phases[0]) && needs.spheres,
    ],
    (setting) => {
      const { phases } = setting;
      // A linear matrix has one viscosity at any stress; only around spheres is σ2 worth reporting.
      const Law =
        needs.plasticMatrix(phases) || needs.spheres(phases) ? ClassicalSecant : ModifiedSecant;
      return new Law(phases, secantForm(setting), ageingOf(setting));
    },
  ),
  'classical-secant': interacting(
    { form: secantForms, ageing: true },
    secantChecks,
    (setting) => new ClassicalSecant(setting.phases, secantForm(setting), ageingOf(setting)),
  ),
  'incrementally-affine': interacting(
    { form: ['adaptive', 'incremental', 'total'], tangent: media, yieldReduction: true },
    ({ form = 'adaptive', tangent = 'anisotropic' }) => [
      form === 'adaptive' && needs.noPores,
      form !== 'incremental' && needs.rateDependentFlow,
      tangent !== 'anisotropic' && needs.isotropicMatrix,
    ],
    ({ phases, form = 'adaptive', tangent = 'anisotropic', warn }) => {
      const mayFlow = !!needs.viscoelasticMatrix(phases);
      if (mayFlow)
        warn(
          'Once the matrix flows, incrementally-affine is too stiff, depends on the length of the steps, and can run away on unloading. Check it with shorter steps, and against a cell.',
        );
      return new IncrementalLaw(phases, form as IncrementalForm, tangent as Medium);
    },
  ),
  affine: interacting(
    { tangent: ['eshelby', 'hill', 'soft'], timeScale: true },
    () => [
      ...[needs.oneFamily, needs.noPores, needs.isotropicPhases, needs.isotropicDashpots],
      ...[needs.rateDependentFlow, needs.isochoricFlow, needs.noBackStress],
    ],
    ({ phases, tangent = 'eshelby', timeScale, warn }) =>
      new AffineLaw(phases, { tangent, timeScale, warn }),
  ),
  laplace: interacting({}, () => [needs.viscoelasticMatrix, needs.noLayers], hereditary),
  'additive-laplace': interacting({}, () => [needs.pronyMatrix, needs.noLayers], hereditary),
  'transformation-fields': interacting(
    {},
    () => [needs.declaredMatrix],
    ({ phases }) => new TransformationFields(phases),
  ),
  'maxwell-decoupled': interacting(
    {},
    () => [
      ...[needs.plasticMatrix, needs.noBackStress, needs.oneFamily, needs.spheres],
      ...[needs.elasticInclusions, needs.noPores, needs.isotropicPhases],
    ],
    ({ phases, elastic: { A, effective } }) =>
      new DecoupledMaxwell(phases, product(6, phases[0].stiffness, A[0], inverse(effective, 6))),
  ),
  'self-consistent': linear('self-consistent'),
  'additive-self-consistent': selfConsistent('additive'),
  'translated-fields-self-consistent': selfConsistent('translated'),
  dilute: linear('dilute'),
  voigt: { estimate: 'voigt', checks: () => [], localize: fixed },
  reuss: {
    estimate: 'reuss',
    always: [needs.noPores],
    checks: () => [],
    localize: ({ phases, elastic }) =>
      new CoupledSolver(uniformStress(phases, inverse(elastic.effective, 6)), elastic.A),
  },
  'hashin-shtrikman-lower': linear('hashin-shtrikman-lower', needs.oneShape, needs.noPores),
  'hashin-shtrikman-upper': linear('hashin-shtrikman-upper', needs.oneShape),
};
