/** Fibres, spheres, spheroids and short fibres in a matrix, with or without a coating. */

import * as z from 'zod';
import { InputError } from '../../base/errors';
import { keys, nonNegative, positive, triple } from '../../base/schema';
import { rounded } from '../../base/wording';
import { deficientRows, diagonal, distance } from '../../math/dense';
import { axisVector, minus, plus, times, type Vector } from '../../math/vector';
import { type Geometry, halfSpace, type Shape } from '../geometry';
import { axisSchema, fractionSchema, meshingKeys, seedSchema } from '../keys';
import { extentOf, pack, type Particle } from '../packing';
import { directionsWith, frameAlong, orientationTensor, seeded } from '../random';

const particleKeys = {
  fraction: fractionSchema('the inclusions fill, without their coating'),
  coating: positive("The coating's thickness, as a share of the radius").optional(),
  count: z.int().min(1).max(5000).optional().describe('Inclusions in a random cell; 20 by default'),
  gap: nonNegative('The least distance in a random cell, as a share of the diameter').default(0.05),
  seed: seedSchema,
  ...meshingKeys,
};

export const fibresSchema = keys({
  type: z.literal('fibres'),
  packing: z.enum(['square', 'hexagonal', 'random']).default('hexagonal'),
  ...particleKeys,
});

export const spheresSchema = keys({
  type: z.literal('spheres'),
  packing: z.enum(['cubic', 'bcc', 'fcc', 'random']).default('cubic'),
  ...particleKeys,
});

export const slenderSchema = keys({
  type: z.enum(['ellipsoids', 'short-fibres']),
  aspect: positive('Length over diameter'),
  orientation: z
    .union([axisSchema, triple(), z.array(triple()).length(3)], {
      error: 'must be x, y, z, or an orientation tensor',
    })
    .default('x')
    .describe('The axis of aligned inclusions; or the orientation tensor, or its diagonal'),
  ...particleKeys,
});

type ParticleSpec = z.output<z.ZodObject<typeof particleKeys>>;

const root3 = Math.sqrt(3);
const cube = [1, 1, 1];

/** The box, the centres as digits that count its halves, and the distance between neighbours. */
const arrays = {
  square: { size: cube, centres: '110', pitch: 1 },
  hexagonal: { size: [1, root3, 1], centres: '000 110', pitch: 1 },
  cubic: { size: cube, centres: '111', pitch: 1 },
  bcc: { size: cube, centres: '000 111', pitch: root3 / 2 },
  fcc: { size: cube, centres: '000 110 101 011', pitch: Math.SQRT1_2 },
};

export function roundParticles(
  spec: z.output<typeof fibresSchema | typeof spheresSchema>,
): Geometry {
  const { packing, fraction, coating = 0 } = spec;
  const dimension = spec.type === 'fibres' ? 2 : 3;
  const array = packing === 'random' ? undefined : arrays[packing];
  if (array && spec.count !== undefined)
    throw new InputError('only a random packing has a count', {
      path: ['count'],
      remedy: 'Remove it, or add "packing: random"',
    });
  const size = array?.size ?? cube;
  const centres = array?.centres
    .split(' ')
    .map((word) => [...word].map((half, i) => (+half * size[i]) / 2));
  const count = centres?.length ?? spec.count ?? 20;
  const each = (fraction * size[1]) / count;
  const radius = dimension === 2 ? Math.sqrt(each / Math.PI) : Math.cbrt((0.75 * each) / Math.PI);
  if (array && 2 * radius * (1 + coating) >= array.pitch) {
    const most = fraction * (array.pitch / (2 * radius * (1 + coating))) ** dimension;
    throw new InputError(`in a ${packing} array they touch at a fraction of ${rounded(most)}`, {
      path: ['fraction'],
      remedy: 'Lower it',
    });
  }
  const particle = { axis: axisVector(2), radius, halfLength: radius, isCylinder: false };
  const particles = Array.from({ length: count }, (_, i) => ({
    ...particle,
    centre: centres?.[i] ?? cube,
  }));
  if (!array) placeAtRandom(particles, size, dimension, spec, seeded(spec.seed));
  const spacing = dimension === 2 ? radius / (array ? 10 : 4) : radius / (array ? 4 : 2.5);
  return {
    ...embedded(particles, spec, dimension === 2 ? 'fibre' : 'particle', dimension === 2),
    dimension,
    size,
    spacing: times(cube, Math.min(spacing, dimension === 2 ? 1 / 16 : 1 / 8)),
    preferred: dimension === 3 && !array ? 'voxels' : 'quadratic',
  };
}

export function slenderParticles(spec: z.output<typeof slenderSchema>): Geometry {
  const { aspect, fraction, orientation, count = 20 } = spec;
  const isCylinder = spec.type === 'short-fibres';
  const random = seeded(spec.seed);
  const aligned = typeof orientation === 'string' ? 'xyz'.indexOf(orientation) : -1;
  const axes =
    typeof orientation === 'string'
      ? new Array<Vector>(count).fill(axisVector(aligned))
      : sampledAxes(orientation, count, random);
  // A box of aligned inclusions is stretched as they are, so a few of them can stand for many.
  const size = cube.map((_, i) => (i === aligned ? aspect : 1));
  const each = (fraction * size[0] * size[1] * size[2]) / count;
  const radius = Math.cbrt(each / (Math.PI * aspect * (isCylinder ? 2 : 4 / 3)));
  const particles = axes.map((axis) => ({
    centre: cube,
    axis,
    radius,
    halfLength: aspect * radius,
    isCylinder,
  }));
  placeAtRandom(particles, size, 3, spec, random);
  return {
    ...embedded(particles, spec, isCylinder ? 'fibre' : 'particle', true),
    dimension: 3,
    size,
    spacing: aligned < 0 ? times(cube, radius * Math.min(1, aspect)) : times(size, radius / 2.5),
    preferred: 'voxels',
  };
}

function sampledAxes(
  given: readonly (number | Vector)[],
  count: number,
  random: () => number,
): Vector[] {
  const entries = given.flat();
  const tensor = entries.length === 3 ? diagonal(entries) : Float64Array.from(entries);
  const trace = tensor[0] + tensor[4] + tensor[8];
  const symmetric = [
    [1, 3],
    [2, 6],
    [5, 7],
  ].every(([a, b]) => Math.abs(tensor[a] - tensor[b]) < 1e-6);
  const shifted = tensor.map((value, at) => value + (at % 4 === 0 ? 1e-6 : 0));
  if (Math.abs(trace - 1) > 0.015 || !symmetric || deficientRows(shifted, 3, 0).length > 0)
    throw new InputError('this is no orientation tensor', {
      path: ['orientation'],
      remedy: 'Give a symmetric one with a trace of 1 and no negative eigenvalue',
    });
  const wanted = tensor.map((value) => value / trace);
  const axes = directionsWith(wanted, count, random);
  if (distance(orientationTensor(axes), wanted) < 2e-3) return axes;
  throw new InputError('so few inclusions cannot have this orientation tensor', {
    path: ['count'],
    remedy: 'Raise it',
  });
}

function placeAtRandom(
  particles: readonly Particle[],
  size: Vector,
  dimension: number,
  { gap, coating = 0 }: ParticleSpec,
  random: () => number,
): void {
  const { radius, halfLength } = particles[0];
  const clearance = 2 * Math.min(radius, halfLength) * (gap + coating);
  // One that winds through the cell many times meets itself, and every copy would be tried.
  const fits = (particle: Particle): boolean =>
    extentOf(particle).every((half, i) => i >= dimension || half + clearance < 5 * size[i]);
  if (particles.every(fits) && pack(particles, size, dimension, clearance, random)) return;
  throw new InputError('the inclusions could not be placed without overlap', {
    path: ['fraction'],
    remedy: 'Lower the fraction or the gap, raise the count, or try another seed',
  });
}

function embedded(
  particles: readonly Particle[],
  { fraction, coating }: ParticleSpec,
  name: string,
  oriented: boolean,
): Pick<Geometry, 'phases' | 'shapes' | 'fractions' | 'fitted'> {
  const coat = (particle: Particle): Shape => {
    const { radius, halfLength } = particle;
    const thickness = (coating ?? 0) * Math.min(radius, halfLength);
    return shapeOf(
      { ...particle, radius: radius + thickness, halfLength: halfLength + thickness },
      2,
      false,
    );
  };
  const cores = particles.map((particle) => ({ ...shapeOf(particle, 1, oriented), rank: 1 }));
  return {
    phases: ['matrix', name, ...(coating ? ['coating'] : [])],
    shapes: [...(coating ? particles.map(coat) : []), ...cores],
    fractions: { 1: fraction },
    fitted: 1,
  };
}

function shapeOf(particle: Particle, phase: number, oriented: boolean): Shape {
  const { centre, axis, radius, halfLength, isCylinder } = particle;
  const axialWeight = isCylinder ? 0 : (radius / halfLength) ** 2;
  const level = (x: Vector): number => {
    const dx = x[0] - centre[0];
    const dy = x[1] - centre[1];
    const dz = x[2] - centre[2];
    const along = dx * axis[0] + dy * axis[1] + dz * axis[2];
    return (
      Math.sqrt(Math.abs(dx * dx + dy * dy + dz * dz + (axialWeight - 1) * along * along)) /
        radius -
      1
    );
  };
  const ends = isCylinder
    ? [1, -1].map((sign) => halfSpace(centre, times(axis, sign), halfLength))
    : [];
  const [extent, frame] = [extentOf(particle), frameAlong(axis)];
  return {
    phase,
    surfaces: [{ level, curved: true }, ...ends],
    low: minus(centre, extent),
    high: plus(centre, extent),
    frameAt: oriented ? (): Vector => frame : undefined,
  };
}
