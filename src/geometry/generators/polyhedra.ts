/** Geometries with flat interfaces: laminates, honeycombs and Voronoi grains. */

import * as z from 'zod';
import { keys } from '../../base/schema';
import { cross } from '../../math/rotation';
import { axisVector, inner, minus, norm, plus, times, unit, type Vector } from '../../math/vector';
import { type Geometry, halfSpace, type Shape } from '../geometry';
import { axisSchema, fractionSchema, meshingKeys, seedSchema } from '../keys';
import { frameAlong, randomDirection, seeded } from '../random';

export const laminateSchema = keys({
  type: z.literal('laminate'),
  thicknesses: z
    .array(z.number().positive())
    .min(1)
    .max(1000)
    .describe('Of layer1, layer2 and so on'),
  normal: axisSchema.default('z').describe('Across the layers'),
  ...meshingKeys,
});

export function laminate({ thicknesses, normal }: z.output<typeof laminateSchema>): Geometry {
  const axis = 'xyz'.indexOf(normal);
  const total = thicknesses.reduce((a, b) => a + b);
  const size = [total, total, axis === 2 ? total : 1];
  let top = 0;
  const shapes = thicknesses.map((thickness, phase): Shape => {
    const centre = axisVector(axis, top + thickness / 2);
    const low = axisVector(axis, top);
    top += thickness;
    const surfaces = [1, -1].map((sign) =>
      halfSpace(centre, axisVector(axis, sign), thickness / 2),
    );
    return { phase, surfaces, low, high: size.map((side, i) => (i === axis ? top : side)) };
  });
  return {
    dimension: axis === 2 ? 3 : 2,
    size,
    phases: thicknesses.map((_, i) => `layer${i + 1}`),
    shapes,
    tiled: true,
    fractions: thicknesses.map((thickness) => thickness / total),
    spacing: size.map((side, i) =>
      i === axis ? Math.max(Math.min(...thicknesses), total / 200) : side,
    ),
    preferred: 'quadratic',
  };
}

export const honeycombSchema = keys({
  type: z.literal('honeycomb'),
  fraction: fractionSchema('the walls fill'),
  ...meshingKeys,
});

/** Regular hexagons at a pitch of 1, with two of their walls along y. */
export function honeycomb({ fraction }: z.output<typeof honeycombSchema>): Geometry {
  const size = [1, Math.sqrt(3), 1];
  const inradius = Math.sqrt(1 - fraction) / 2;
  const normals = [0, 1, 2, 3, 4, 5].map((i) => [
    Math.cos((i * Math.PI) / 3),
    Math.sin((i * Math.PI) / 3),
    0,
  ]);
  const extent = [inradius, 1.16 * inradius, 0];
  const shapes = [0, 0.5].map((share): Shape => {
    const centre = [share, share * size[1], 0];
    const surfaces = normals.map((normal) => halfSpace(centre, normal, inradius));
    return { phase: 1, surfaces, low: minus(centre, extent), high: plus(centre, extent) };
  });
  const spacing = Math.min(1 / 16, Math.max(1 / 128, (1 - 2 * inradius) / 3));
  return {
    dimension: 2,
    size,
    phases: ['wall', 'core'],
    shapes,
    fractions: [fraction],
    fitted: 0,
    spacing: [spacing, spacing, 1],
    preferred: 'quadratic',
  };
}

export const voronoiSchema = keys({
  type: z.literal('voronoi'),
  grains: z.int().min(2).max(2000).describe('In one cell'),
  dimension: z.literal([2, 3]).default(3),
  kinds: z
    .int()
    .min(1)
    .default(1)
    .describe('Phases to deal the grains among: grain, or grain1, grain2 and so on'),
  seed: seedSchema,
  ...meshingKeys,
});

/** Each grain has a frame drawn evenly from all rotations. */
export function voronoi({
  grains,
  dimension,
  kinds,
  seed,
}: z.output<typeof voronoiSchema>): Geometry {
  const random = seeded(seed);
  const seeds = Array.from({ length: grains }, () =>
    [0, 1, 2].map((i) => (i < dimension ? random() : 0)),
  );
  // Among many grains, only the nearest image of each can be a neighbour.
  const steps = grains < 300 ? [0, 1, -1] : [0];
  const shifts = steps.flatMap((x) =>
    steps.flatMap((y) => (dimension === 3 ? steps : [0]).map((z) => [x, y, z])),
  );
  const shapes = seeds.map((centre, grain): Shape => {
    const nearest = seeds.map((other) => minus(other, centre).map((d) => d - Math.round(d)));
    const arms = nearest
      .flatMap((arm) => shifts.map((shift) => plus(arm, shift)))
      .filter((arm) => norm(arm) > 0);
    const { neighbours, corners } = cellAround(arms, dimension);
    const axis = randomDirection(random);
    const frame = frameAlong(axis, unit(cross(axis, randomDirection(random))));
    const bound = (pick: (...values: number[]) => number): Vector =>
      centre.map((x, i) => x + pick(...corners.map((corner) => corner[i])));
    return {
      phase: grain % kinds,
      surfaces: neighbours.map((arm) => halfSpace(centre, unit(arm), norm(arm) / 2)),
      low: bound(Math.min),
      high: bound(Math.max),
      frameAt: () => frame,
    };
  });
  return {
    dimension,
    size: [1, 1, 1],
    phases: Array.from({ length: kinds }, (_, i) => (kinds === 1 ? 'grain' : `grain${i + 1}`)),
    shapes,
    tiled: true,
    spacing: times([1, 1, 1], grains ** (-1 / dimension) / (dimension === 2 ? 6 : 3)),
    preferred: dimension === 2 ? 'quadratic' : 'voxels',
  };
}

/** Clips a box around a seed by the planes halfway to other seeds, which lie at `arms` from it. */
function cellAround(
  arms: readonly Vector[],
  dimension: number,
): { neighbours: Vector[]; corners: Vector[] } {
  // A corner is known by the planes that meet in it. Those of the box have negative numbers.
  let corners: { x: Vector; planes: number[] }[] = Array.from(
    { length: 2 ** dimension },
    (_, bits) => ({
      x: [0, 1, 2].map((i) => (i < dimension ? ((bits >> i) & 1 ? 0.61 : -0.63) : 0)),
      planes: [0, 1, 2].slice(0, dimension).map((i) => -1 - 2 * i - ((bits >> i) & 1)),
    }),
  );
  const sorted = arms
    .map((arm) => ({ arm, length: norm(arm) }))
    .sort((a, b) => a.length - b.length);
  for (const [plane, { arm, length }] of sorted.entries()) {
    if (corners.every(({ x }) => norm(x) < length / 2)) break;
    const beyond = (x: Vector): number => inner(x, arm) - length ** 2 / 2;
    const kept = corners.filter(({ x }) => beyond(x) <= 0);
    const made = corners
      .filter(({ x }) => beyond(x) > 0)
      .flatMap((lost) =>
        kept.flatMap(({ x, planes }) => {
          const shared = planes.filter((other) => lost.planes.includes(other));
          if (shared.length < dimension - 1) return [];
          return [
            {
              x: plus(x, minus(lost.x, x), beyond(x) / (beyond(x) - beyond(lost.x))),
              planes: [...shared, plane],
            },
          ];
        }),
      );
    corners = [...kept, ...made];
  }
  const used = new Set(corners.flatMap(({ planes }) => planes));
  return {
    neighbours: sorted.filter((_, plane) => used.has(plane)).map(({ arm }) => arm),
    corners: corners.map(({ x }) => x),
  };
}
