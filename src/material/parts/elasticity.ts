/** Elastic constants: their keys in a job, their checks, and the way back from a stiffness. */

import * as z from 'zod';
import { InputError, type JobPath } from '../../base/errors';
import { positive, real } from '../../base/schema';
import { deficientRows, diagonal, inverse, transposed } from '../../math/dense';
import { isotropicStiffness } from '../../math/voigt';
import type { Incompressibility } from '../material';

export const isotropicKeys = {
  E: positive("Young's modulus"),
  nu: z.number().gt(-1).lt(0.5).describe("Poisson's ratio"),
};

export const orthotropicKeys = {
  E1: positive("Young's modulus along axis 1"),
  E2: positive("Young's modulus along axis 2"),
  E3: positive("Young's modulus along axis 3"),
  nu12: real('Contraction along 2 under tension along 1'),
  nu13: real('Contraction along 3 under tension along 1'),
  nu23: real('Contraction along 3 under tension along 2'),
  G12: positive('Shear modulus in the plane 12'),
  G13: positive('Shear modulus in the plane 13'),
  G23: positive('Shear modulus in the plane 23'),
};

const generalKeys = {
  stiffness: z
    .array(z.array(z.number()).length(6))
    .length(6)
    .describe('6×6, in the order 11, 22, 33, 12, 13, 23, for engineering shears'),
};

const anyElasticity = z.object({ ...isotropicKeys, ...orthotropicKeys, ...generalKeys }).partial();

/** One of three sets: isotropic, orthotropic or general. `stiffnessOf` checks which. */
export const elasticKeys = anyElasticity.shape;

type ElasticSpec = z.output<typeof anyElasticity>;
export type EngineeringConstants = Record<keyof typeof orthotropicKeys, number>;

export interface IsotropicModuli {
  readonly bulk: number;
  readonly shear: number;
}

export function isotropicModuli({ E, nu }: { E: number; nu: number }): IsotropicModuli {
  return { bulk: E / (3 * (1 - 2 * nu)), shear: E / (2 * (1 + nu)) };
}

export function stiffnessOf(spec: ElasticSpec): Float64Array {
  const remedy = `Give E and nu; or ${Object.keys(orthotropicKeys).join(', ')}; or stiffness`;
  const has = (key: string): boolean => spec[key as keyof ElasticSpec] !== undefined;
  const sets = [isotropicKeys, orthotropicKeys, generalKeys].map((set) => Object.keys(set));
  const used = sets.filter((set) => set.some(has));
  if (used.length === 0) throw new InputError('the elastic constants are missing', { remedy });
  if (used.length > 1) {
    const [first, second] = used.map((set) => set.find(has));
    throw new InputError(`${first} and ${second} cannot both be given`, { remedy });
  }
  const missing = used[0].find((key) => !has(key));
  if (missing) throw new InputError('this key is missing', { path: [missing], remedy });

  if (spec.stiffness) return generalStiffness(spec.stiffness);
  if (spec.E === undefined || spec.nu === undefined)
    return orthotropicStiffness(spec as EngineeringConstants);
  const { bulk, shear } = isotropicModuli({ E: spec.E, nu: spec.nu });
  return isotropicStiffness(bulk, shear);
}

function orthotropicStiffness(c: EngineeringConstants): Float64Array {
  const compliance = diagonal(
    [c.E1, c.E2, c.E3, c.G12, c.G13, c.G23].map((modulus) => 1 / modulus),
  );
  compliance[1] = compliance[6] = -c.nu12 / c.E1;
  compliance[2] = compliance[12] = -c.nu13 / c.E1;
  compliance[8] = compliance[13] = -c.nu23 / c.E2;
  if (deficientRows(compliance, 6, 1e-12).length > 0)
    throw new InputError(
      "the Poisson's ratios nu12, nu13, nu23 are unphysical: the stiffness is not positive definite",
      { remedy: 'Check that each nuij is below √(Ei/Ej), and that none is given as nuji' },
    );
  return inverse(compliance, 6);
}

export function symmetricMatrix(rows: readonly (readonly number[])[], path: JobPath): Float64Array {
  const given = Float64Array.from(rows.flat());
  const mirrored = transposed(given, 6);
  const largest = Math.max(...given.map(Math.abs));
  // A matrix that was printed to a few digits is still taken as symmetric.
  const at = given.findIndex((value, i) => Math.abs(value - mirrored[i]) > 1e-5 * largest);
  if (at >= 0)
    throw new InputError(
      `it is not symmetric: row ${Math.floor(at / 6) + 1}, column ${(at % 6) + 1} is ${given[at]}, but its mirror is ${mirrored[at]}`,
      { path, remedy: 'Give both triangles' },
    );
  return given.map((value, i) => (value + mirrored[i]) / 2);
}

function generalStiffness(rows: readonly (readonly number[])[]): Float64Array {
  const path = ['stiffness'];
  const stiffness = symmetricMatrix(rows, path);
  if (deficientRows(stiffness, 6, 1e-12).length > 0)
    throw new InputError('it is unphysical, because it is not positive definite', {
      path,
      remedy: 'Check its entries and their order: 11, 22, 33, 12, 13, 23',
    });
  return stiffness;
}

export function engineeringConstants(stiffness: Float64Array): EngineeringConstants {
  const S = inverse(stiffness, 6);
  const [E1, E2, E3, G12, G13, G23] = [0, 1, 2, 3, 4, 5].map((i) => 1 / S[7 * i]);
  return { E1, E2, E3, nu12: -S[6] * E1, nu13: -S[12] * E1, nu23: -S[13] * E2, G12, G13, G23 };
}

/** The bulk modulus over the shear modulus at ν = 0.475, above which elements lock visibly. */
const lockingRatio = 19.6;

export function incompressibilityOf(
  stiffness: Float64Array,
  isochoricFlow: boolean,
): Incompressibility {
  // The Reuss bulk modulus, because a stiff fibre direction alone does not hold the volume.
  const S = inverse(stiffness, 6);
  const bulk = 1 / (S[0] + S[7] + S[14] + 2 * (S[1] + S[2] + S[8]));
  const shear = 3 / (S[21] + S[28] + S[35]);
  if (bulk > lockingRatio * shear) return 'elastic';
  return isochoricFlow ? 'flow' : 'none';
}
