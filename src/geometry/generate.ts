/** From the description of a geometry to its mesh or its voxels. */

import * as z from 'zod';
import { InputError } from '../base/errors';
import { rounded } from '../base/wording';
import type { Vector } from '../math/vector';
import type { VoxelImage } from '../mesh/image';
import type { Mesh } from '../mesh/mesh';
import {
  fibresSchema,
  roundParticles,
  slenderParticles,
  slenderSchema,
  spheresSchema,
} from './generators/particles';
import {
  honeycomb,
  honeycombSchema,
  laminate,
  laminateSchema,
  voronoi,
  voronoiSchema,
} from './generators/polyhedra';
import { weave, weaveSchema } from './generators/weave';
import type { ElementKind, Geometry } from './geometry';
import { simplicesOf } from './meshing/conforming';
import { voxelsOf } from './meshing/voxels';

export const geometrySchema = z
  .discriminatedUnion('type', [
    laminateSchema,
    fibresSchema,
    spheresSchema,
    slenderSchema,
    weaveSchema,
    honeycombSchema,
    voronoiSchema,
  ])
  .describe('A built-in microstructure');

export type GeometrySpec = z.output<typeof geometrySchema>;

/** A meshed fraction may miss the one asked for by this share of it, without a warning. */
const fractionTolerance = 0.005;

export function geometryOf(spec: GeometrySpec): Geometry {
  switch (spec.type) {
    case 'laminate':
      return laminate(spec);
    case 'fibres':
    case 'spheres':
      return roundParticles(spec);
    case 'ellipsoids':
    case 'short-fibres':
      return slenderParticles(spec);
    case 'weave':
      return weave(spec);
    case 'honeycomb':
      return honeycomb(spec);
    case 'voronoi':
      return voronoi(spec);
  }
}

interface Draft {
  readonly fractions: readonly number[];
  finish(): Mesh | VoxelImage;
}

export function generate(spec: GeometrySpec, warn: (message: string) => void): Mesh | VoxelImage {
  const geometry = geometryOf(spec);
  const kind = spec.elements ?? geometry.preferred;
  const counts = countsOf(geometry, kind, spec.resolution);
  const source = `the geometry "${spec.type}"`;
  const draft = fitted(geometry, kind === 'voxels' ? 12 : 5, (growth) =>
    kind === 'voxels'
      ? voxelsOf(geometry, counts, growth, source)
      : simplicesOf(geometry, counts, growth, source, kind === 'quadratic'),
  );
  for (const [phase, name] of geometry.phases.entries()) {
    const [asked, meshed] = [geometry.fractions?.[phase], draft.fractions[phase]];
    const grid = `a resolution of ${counts.slice(0, geometry.dimension).join(' × ')}`;
    if (meshed === 0)
      throw new InputError(`nothing of the phase "${name}" is left at ${grid}`, {
        path: ['resolution'],
        remedy: 'Raise it',
      });
    if (asked !== undefined && Math.abs(meshed / asked - 1) > fractionTolerance)
      warn(
        `In ${source}, "${name}" fills ${rounded(100 * meshed)} % instead of ${rounded(100 * asked)} %: ${grid} cannot follow its shape more closely, or the shapes would have to grow by more than a fifth. Raise the resolution, or check the sizes.`,
      );
  }
  if (kind === 'voxels' && geometry.whenCoarse) {
    const needed = naturalCounts(geometry).map((count) =>
      Math.ceil(refinements.voxels * count - 1e-9),
    );
    if (counts.some((count, axis) => count < needed[axis]))
      warn(
        `In ${source}, ${counts.join(' × ')} voxels are too few. ${geometry.whenCoarse}. Give a resolution of at least [${needed.join(', ')}], or "elements: quadratic".`,
      );
  }
  return draft.finish();
}

/** The quadratic elements along each axis that resolve the shapes, and the factor for each kind. */
function naturalCounts({ size, spacing }: Geometry): number[] {
  return size.map((side, i) => side / spacing[i]);
}
const refinements = { quadratic: 1, linear: 2, voxels: 4 };

/** The cells of the grid along each axis. */
function countsOf(geometry: Geometry, kind: ElementKind, given?: number | Vector): Vector {
  const { dimension } = geometry;
  const refuse = (problem: string, remedy: string): never => {
    throw new InputError(problem, { path: ['resolution'], remedy });
  };
  if (typeof given === 'object' && given.length !== dimension)
    refuse(`this geometry has ${dimension} axes`, 'Give one number, or one for each');
  const natural = naturalCounts(geometry);
  const counts = natural.map((count, i) => {
    if (i >= dimension) return 1;
    if (typeof given === 'object') return given[i];
    if (given !== undefined) return Math.max(1, Math.round((given * count) / natural[0]));
    return count === 1 ? 1 : 2 * Math.ceil((refinements[kind] * count) / 2 - 1e-9);
  });
  const cells = counts[0] * counts[1] * counts[2];
  if (cells > (kind === 'voxels' ? 2 ** 27 : 2 ** 19))
    refuse(
      `a grid of ${counts.slice(0, dimension).join(' × ')} is too large`,
      'Give a lower resolution, or fewer inclusions',
    );
  return counts;
}

/** Lets the shapes grow until the mesh has the fraction asked for: facets and voxels miss it. */
function fitted(geometry: Geometry, attempts: number, mesh: (growth: number) => Draft): Draft {
  const { fitted: phase, fractions, dimension } = geometry;
  let best = mesh(0);
  if (phase === undefined || !fractions) return best;
  const asked = fractions[phase];
  // Growth raises every phase but the background.
  const excessOf = (draft: Draft): number =>
    (phase === 0 ? -1 : 1) * (draft.fractions[phase] - asked);
  const slope = dimension * (phase === 0 ? 1 - asked : asked);
  let [growth, excess, low, high] = [0, excessOf(best), -0.2, 0.2];
  for (let left = attempts; left > 0 && Math.abs(excessOf(best)) > 3e-4 * asked; left--) {
    if (excess > 0) high = growth;
    else low = growth;
    const next = growth - excess / slope;
    growth = next > low && next < high ? next : (low + high) / 2;
    const draft = mesh(growth);
    excess = excessOf(draft);
    if (Math.abs(excess) < Math.abs(excessOf(best))) best = draft;
  }
  return best;
}
