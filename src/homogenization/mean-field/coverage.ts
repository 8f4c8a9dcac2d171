/** What the theories ask of phases. Each check gives its objection, or nothing. */

import { isIsotropic } from '../../math/mandel';
import { areLinear } from './composite';
import { fluiditiesOf, maxwellOf, plasticityOf } from './dashpot';
import type { Phase } from './phase';

export type Objection = string | false | undefined;
export type Check = (phases: readonly Phase[]) => Objection;

const among =
  (from: number, to?: number) =>
  (wanted: string, holds: (phase: Phase) => boolean): Check =>
  (phases) => {
    const odd = phases.slice(from, to).find((phase) => !holds(phase));
    return odd && `needs ${wanted}, which "${odd.name}" is not`;
  };
const [each, ofMatrix, ofInclusions] = [among(0), among(0, 1), among(1)];

const isElastic = ({ material }: Phase): boolean => material.linear;
const isFluid = ({ material }: Phase): boolean => fluiditiesOf(material) !== undefined;
const isPlastic = ({ material }: Phase): boolean => plasticityOf(material) !== undefined;
const isViscous = ({ material }: Phase): boolean => !!plasticityOf(material)?.flowStress.rule;
const isCrystal = ({ material }: Phase): boolean => material.rheology?.kind === 'crystal';
const hasBackStress = ({ material }: Phase): boolean =>
  !!plasticityOf(material)?.backStresses.length;
const dilates = ({ material }: Phase): boolean => !!fluiditiesOf(material)?.[0];

function isRateIndependent({ material }: Phase): boolean {
  const { plasticity } = maxwellOf(material);
  return !!plasticity && !plasticity.flowStress.rule;
}

export function isRateDependent(phase: Phase): boolean {
  const { rheology, linear } = phase.material;
  return !linear && !!rheology && !(isPlastic(phase) && isRateIndependent(phase));
}

/** Elastic, or a Maxwell fluid of constant viscosity. */
export function isLinearMaxwell(phase: Phase): boolean {
  const flow = plasticityOf(phase.material)?.flowStress;
  if (!flow) return isElastic(phase) || isFluid(phase);
  return flow.rule?.exponent === 1 && flow.yield + flow.hardening.evaluate(1) === 0;
}

export const linearPhases: Check = (phases) =>
  !areLinear(phases) && 'is only for linear elastic phases';
export const oneFamily: Check = (phases) => phases.length > 2 && 'takes one kind of inclusion';
export const oneShape: Check = ([first, ...others]) =>
  others.some(({ shape }) => !shape.equals(first.shape)) &&
  'needs one shape and axis for all phases';
export const noPores: Check = each('solid phases', ({ isPore }) => !isPore);
export const noLayers: Check = each('bounded shapes or fibres', ({ shape }) => !shape.isLayer);
export const spheres: Check = ofInclusions('spherical inclusions', ({ shape }) => shape.isSphere);
export const elasticInclusions: Check = ofInclusions('elastic inclusions', isElastic);
export const isotropicPhases: Check = each('isotropic phases', (own) => isIsotropic(own.stiffness));
export const isotropicMatrix: Check = ofMatrix(
  'an isotropic matrix',
  ({ stiffness, material }) =>
    isIsotropic(stiffness) && (material.linear || material.rheology?.kind === 'maxwell'),
);
export const plasticMatrix: Check = ofMatrix('a matrix of type plastic', isPlastic);
export const maxwellMatrix: Check = ofMatrix(
  'a matrix that is elastic, plastic or a Maxwell fluid',
  (own) => isElastic(own) || isPlastic(own) || isFluid(own),
);
export const viscousMatrix: Check = ofMatrix(
  'a matrix that is elastic, plastic with a flow rule, or a Maxwell fluid',
  (own) => isElastic(own) || isViscous(own) || isFluid(own),
);
export const dashpots: Check = each(
  'phases that are elastic, plastic with a flow rule, Maxwell fluids or crystals',
  (own) => isElastic(own) || isViscous(own) || isFluid(own) || isCrystal(own),
);
export const isotropicDashpots: Check = each(
  'phases that are elastic, plastic or Maxwell fluids',
  (own) => isElastic(own) || isPlastic(own) || isFluid(own),
);
export const isochoricFlow: Check = each('phases free of bulk viscosity', (own) => !dilates(own));
export const dilatingMatrix: Check = (phases) => !dilates(phases[0]) && isochoricFlow(phases);
export const noBackStress: Check = each(
  'phases free of kinematic hardening',
  (own) => !hasBackStress(own) && !own.material.state.some(({ name }) => name === 'slipBackStress'),
);
export const noBackStressInMatrix: Check = (phases) => noBackStress(phases.slice(0, 1));
export const rateDependentFlow: Check = each(
  'phases whose flow is rate-dependent',
  (own) => !isRateIndependent(own),
);
export const declaredMatrix: Check = ofMatrix(
  'a matrix that is elastic, plastic, viscoelastic or viscoplastic-damage',
  ({ material }) => material.linear || material.rheology !== undefined,
);
export const pronyMatrix: Check = ofMatrix(
  'a viscoelastic or viscoelastic-plastic matrix',
  ({ material }) => maxwellOf(material).prony !== undefined,
);
export const viscoelasticMatrix: Check = ofMatrix(
  'a linear viscoelastic matrix',
  ({ material: { rheology, linear } }) =>
    linear || (rheology?.kind === 'maxwell' && !rheology.plasticity),
);
