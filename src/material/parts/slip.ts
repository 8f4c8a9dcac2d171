/** The slip systems of cubic and hexagonal crystals, with their flow and hardening constants. */

import * as z from 'zod';
import { InputError } from '../../base/errors';
import { keys, nonNegative, positive } from '../../base/schema';
import { cross } from '../../math/rotation';
import { indexPairs } from '../../math/voigt';

const family = keys({
  threshold: nonNegative('Initial critical resolved shear stress').default(0),
  drag: positive('Drag stress in the slip rate (⟨|τ − x| − r⟩ / drag)^exponent'),
  exponent: z.number().min(1).describe('Stress exponent'),
  Q: nonNegative('Isotropic hardening modulus').default(0),
  B: nonNegative('Rate of isotropic saturation').default(0),
  C: nonNegative('Kinematic hardening modulus').default(0),
  gamma: nonNegative('Rate of kinematic recall').default(0),
}).refine(({ threshold, Q }) => threshold > 0 || Q === 0, 'Q needs a threshold above 0');

const latent = (pair: string): z.ZodDefault<z.ZodNumber> =>
  nonNegative(`Hardening between ${pair}`).default(1);

const interaction = keys({
  self: latent('a system and itself'),
  coplanar: latent('systems in one plane'),
  collinear: latent('systems along one direction'),
  hirth: latent('perpendicular directions (fcc)'),
  glissile: latent('systems with a glissile junction (fcc)'),
  sessile: latent('all other systems'),
});

export const slipKeys = {
  lattice: z.enum(['fcc', 'hcp']).describe('For hcp, c lies along axis 3 and a along axis 1'),
  cOverA: positive('Axial ratio of a hexagonal lattice').default(1.633),
  slip: keys({
    octahedral: family.optional().describe('fcc: {111}⟨110⟩'),
    prismatic: family.optional().describe('hcp: {10-10}⟨11-20⟩'),
    basal: family.optional().describe('hcp: {0001}⟨11-20⟩'),
    pyramidalA: family.optional().describe('hcp: {10-11}⟨11-20⟩'),
    pyramidalCA: family.optional().describe('hcp: {10-11}⟨11-23⟩'),
  }).describe('The families that slip'),
  interaction: interaction.prefault({}).describe('The matrix of isotropic hardening'),
};

type SlipSpec = z.output<z.ZodObject<typeof slipKeys>>;
type FamilyName = keyof SlipSpec['slip'];
type Vector = readonly number[];

interface Geometry {
  readonly normal: Vector;
  readonly direction: Vector;
}

export interface SlipSystem extends Geometry, Readonly<z.output<typeof family>> {
  /** sym(direction ⊗ normal) as an engineering strain, so that τ is its product with the stress. */
  readonly schmid: Float64Array;
}

export interface Slip {
  readonly systems: readonly SlipSystem[];
  /** H in rs = threshold + Q Σ Hst qt, by rows. */
  readonly interaction: Float64Array;
}

const along = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const unit = (a: Vector): Vector => a.map((x) => x / Math.hypot(...a));
const isNormal = (a: Vector, b: Vector): boolean => Math.abs(along(a, b)) < 1e-9;
const isParallel = (a: Vector, b: Vector): boolean => Math.hypot(...cross(a, b)) < 1e-9;

/** Each plane with each of the directions that lie in it. */
function pairs(normals: Vector[], directions: Vector[]): Geometry[] {
  return normals.flatMap((normal) =>
    directions
      .filter((direction) => isNormal(normal, direction))
      .map((direction) => ({ normal: unit(normal), direction: unit(direction) })),
  );
}

function familiesOf({ lattice, cOverA }: SlipSpec): Partial<Record<FamilyName, Geometry[]>> {
  const signs = [1, -1];
  if (lattice === 'fcc') {
    const planes = signs.flatMap((a) => signs.map((b) => [a, b, 1]));
    const diagonals = signs.flatMap((s) => [
      [0, 1, s],
      [1, 0, s],
      [1, s, 0],
    ]);
    return { octahedral: pairs(planes, diagonals) };
  }
  const ring = (count: number, start: number, height: number): Vector[] =>
    Array.from({ length: count }, (_, k) => {
      const angle = start + (k * Math.PI) / 3;
      return [Math.cos(angle), Math.sin(angle), height];
    });
  const a = ring(3, 0, 0);
  const pyramids = ring(6, Math.PI / 6, Math.sqrt(3) / (2 * cOverA));
  return {
    prismatic: pairs(ring(3, Math.PI / 6, 0), a),
    basal: pairs([[0, 0, 1]], a),
    pyramidalA: pairs(pyramids, a),
    pyramidalCA: pairs(pyramids, ring(6, 0, cOverA)),
  };
}

function junctionOf(s: Geometry, t: Geometry, isCubic: boolean): keyof SlipSpec['interaction'] {
  if (s === t) return 'self';
  if (isParallel(s.normal, t.normal)) return 'coplanar';
  if (isParallel(s.direction, t.direction)) return 'collinear';
  if (!isCubic) return 'sessile';
  if (isNormal(s.direction, t.direction)) return 'hirth';
  const sign = Math.sign(along(s.direction, t.direction));
  const junction = s.direction.map((x, i) => x - sign * t.direction[i]);
  return isNormal(junction, s.normal) || isNormal(junction, t.normal) ? 'glissile' : 'sessile';
}

export function slipOf(spec: SlipSpec): Slip {
  const families = familiesOf(spec);
  const remedy = `Give some of: ${Object.keys(families).join(', ')}`;
  const systems = Object.entries(spec.slip).flatMap(([name, constants]) => {
    const geometry = families[name as FamilyName];
    if (!constants) return [];
    if (!geometry)
      throw new InputError(`a lattice ${spec.lattice} has no such family`, {
        path: ['slip', name],
        remedy,
      });
    return geometry.map(({ normal: n, direction: d }): SlipSystem => {
      const schmid = Float64Array.from(indexPairs, ([i, j]) =>
        i === j ? d[i] * n[i] : d[i] * n[j] + d[j] * n[i],
      );
      return { ...constants, normal: n, direction: d, schmid };
    });
  });
  if (systems.length === 0) throw new InputError('no family slips', { path: ['slip'], remedy });
  const rows = systems.map((s) =>
    systems.map((t) => spec.interaction[junctionOf(s, t, spec.lattice === 'fcc')]),
  );
  return { systems, interaction: Float64Array.from(rows.flat()) };
}
