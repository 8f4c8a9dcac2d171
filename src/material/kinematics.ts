import { channels, type Term } from '../core/kernels';
import { strainRotation } from '../math/rotation';
import { indexPairs, strainNames, stressNames } from '../math/voigt';

export interface NodalField {
  readonly name: string;
  /** The name of each component; a scalar has none. */
  readonly components: readonly string[];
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
}

export function widthOf(field: NodalField): number {
  return Math.max(1, field.components.length);
}

function gradientTerm(row: number, unknown: number, axis: number, coefficient: number = 1): Term {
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
