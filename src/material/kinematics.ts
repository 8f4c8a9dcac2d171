import { channels, type Term } from '../core/kernels';
import type { Field } from '../mesh/fields';
import { copy, pickColumns } from '../math/dense';
import { strainRotation } from '../math/rotation';
import { indexPairs, strainNames, stressNames } from '../math/voigt';

export interface NodalField {
  readonly name: string;
  /** The name of each component; a scalar has none. */
  readonly components: readonly string[];
  /** Of a scalar whose value is itself a generalized strain: that row, and a value that counts as small. */
  readonly value?: { readonly row: number; readonly small: number };
}

/** The generalized strains that a material takes, and how they follow from nodal unknowns. */
export interface Kinematics {
  readonly name: string;
  /** The number of generalized strains, and of stresses. */
  readonly size: number;
  readonly strainNames: readonly string[];
  readonly stressNames: readonly string[];
  /** The unknowns of a node. Each field has units, and so a convergence test, of its own. */
  readonly fields: readonly NodalField[];
  /** B on a mesh of some dimension; `bBar` asks for its locking-free form. */
  terms(dimension: number, bBar: boolean): Term[];
  /** The matrix that turns generalized strains from global axes into those of a frame. */
  rotation(frame: Float64Array, out: Float64Array): void;
  /** See `measuresOf`; by default the generalized strains and stresses themselves. */
  measures?(strain: Float64Array, stress: Float64Array): Field[];
}

/**
 * What users see of some points. Any solid starts with `strain` and `stress`, as symmetric tensors
 * of six components.
 */
export function measuresOf(
  kinematics: Kinematics,
  strain: Float64Array,
  stress: Float64Array,
): Field[] {
  return (
    kinematics.measures?.(strain, stress) ?? [
      { name: 'strain', components: kinematics.strainNames, values: strain },
      { name: 'stress', components: kinematics.stressNames, values: stress },
    ]
  );
}

export function widthOf(field: NodalField): number {
  return Math.max(1, field.components.length);
}

export function gradientTerm(
  row: number,
  unknown: number,
  axis: number,
  coefficient: number = 1,
): Term {
  return { row, unknown, channel: channels.gradient + axis, coefficient };
}

/** On a 2D mesh nothing varies along axis 3, but nodes still move along it. */
export const smallStrain: Kinematics = {
  name: 'small strain',
  size: 6,
  strainNames,
  stressNames,
  fields: [{ name: 'displacement', components: ['x', 'y', 'z'] }],
  terms(dimension: number, bBar: boolean): Term[] {
    const terms: Term[] = [];
    indexPairs.forEach(([i, j], row) => {
      if (j < dimension) terms.push(gradientTerm(row, i, j));
      if (i !== j && i < dimension) terms.push(gradientTerm(row, j, i));
    });
    // B-bar swaps the dilatation for its projection. In 2D, e33 takes no share and stays exact.
    for (let row = 0; bBar && row < dimension; row++)
      for (let k = 0; k < dimension; k++)
        terms.push(gradientTerm(row, k, k, -1 / dimension), {
          row,
          unknown: k,
          channel: channels.projectedGradient + k,
          coefficient: 1 / dimension,
        });
    return terms;
  },
  rotation: strainRotation,
};

/** The "strain" is the temperature gradient and the "stress" is minus the heat flux. */
export const conduction: Kinematics = {
  name: 'conduction',
  size: 3,
  strainNames: ['dT1', 'dT2', 'dT3'],
  stressNames: ['-q1', '-q2', '-q3'],
  fields: [{ name: 'temperature', components: [] }],
  terms: (dimension) => Array.from({ length: dimension }, (_, i) => gradientTerm(i, 0, i)),
  rotation: (frame, out) => out.set(frame),
};

/** A solid, or nothing, followed by the value and the gradient of a scalar field. */
function withScalar(
  solid: Kinematics | undefined,
  scalar: { name: string; symbol: string; small: number; flux?: string },
): Kinematics {
  const first = solid?.size ?? 0;
  const size = first + 4;
  const unknown = solid ? 3 : 0;
  const { name, symbol, small, flux } = scalar;
  const names = [symbol, ...[1, 2, 3].map((axis) => `d${symbol}${axis}`)];
  const turn = new Float64Array(first * first);
  return {
    name: solid ? `${solid.name} and ${name}` : name,
    size,
    strainNames: [...(solid?.strainNames ?? []), ...names],
    stressNames: [...(solid?.stressNames ?? []), ...names.map((own) => `${own}*`)],
    fields: [...(solid?.fields ?? []), { name, components: [], value: { row: first, small } }],
    terms: (dimension, bBar) => [
      ...(solid?.terms(dimension, bBar) ?? []),
      { row: first, unknown, channel: channels.value, coefficient: 1 },
      ...Array.from({ length: dimension }, (_, i) => gradientTerm(first + 1 + i, unknown, i)),
    ],
    rotation(frame: Float64Array, out: Float64Array): void {
      solid?.rotation(frame, turn);
      out.fill(0)[first * size + first] = 1;
      for (let i = 0; i < first; i++) copy(turn, i * first, out, i * size, first);
      for (let i = 0; i < 3; i++) copy(frame, 3 * i, out, (first + 1 + i) * size + first + 1, 3);
    },
    measures(strain: Float64Array, stress: Float64Array): Field[] {
      const [e, s] = [strain, stress].map((all) => pickColumns(all, size, 0, first));
      const values = pickColumns(stress, size, first + 1, 3).map((value) => -value);
      return [
        ...(solid ? measuresOf(solid, e, s) : []),
        ...(flux ? [{ name: flux, components: ['x', 'y', 'z'], values }] : []),
      ];
    },
  };
}

/** The unknown is the rise since the start. Its "stresses" are minus the heat source and minus the flux. */
const temperature = { name: 'temperature', symbol: 'T', small: 1, flux: 'heatFlux' };

export const thermomechanical: Kinematics = withScalar(smallStrain, temperature);
export const heatFlow: Kinematics = withScalar(undefined, temperature);

/** The "stresses" of the nonlocal field φ are γ (φ − z) and ξ ∇φ. */
export const gradientEnhanced: Kinematics = withScalar(smallStrain, {
  name: 'nonlocalField',
  symbol: 'phi',
  small: 1e-6,
});
