import * as z from 'zod';
import { InputError } from '../../base/errors';
import { keys } from '../../base/schema';
import type { Section } from '../../fe/body';
import { type Formulation, formulationSchema } from '../../fe/formulation';
import { framesOfSection } from '../../fe/section-frames';
import type { BuildContext, MaterialType } from '../../material/definition';
import { norm, type Vector } from '../../math/vector';
import { latticeVolume } from '../../mesh/lattice';
import { elementCount, type Mesh } from '../../mesh/mesh';
import { placesIn } from '../../mesh/subset';
import { volumeMeter } from '../../mesh/volumes';
import { boundarySchema } from './boundaries';
import { Cell } from './cell';
import { voidConstituent } from './constituents';
import { cellDomain } from './domain';
import { type Phase, phasesOf, phasesSchema } from './phases';
import { meshOfSource, sourceKeys, sourceOf } from './source';

const schema = keys({
  type: z.literal('cell'),
  ...sourceKeys,
  phases: phasesSchema,
  boundary: boundarySchema,
  lattice: z
    .array(z.array(z.number()).min(2).max(3))
    .optional()
    .describe('The vectors by which the cell repeats; by default they are found from its faces'),
  formulation: formulationSchema,
});

type CellSpec = z.output<typeof schema>;

function latticeOf({ lattice }: CellSpec, { dimension }: Mesh): Vector[] | undefined {
  if (!lattice) return undefined;
  const vectors = lattice.map(([x, y, z = 0]) => [x, y, z]);
  const lengths = vectors.reduce((product, vector) => product * norm(vector), 1);
  if (vectors.length === dimension && latticeVolume(vectors) > 1e-6 * lengths) return vectors;
  throw new InputError(`a ${dimension}D cell needs ${dimension} independent vectors`, {
    path: ['lattice'],
    remedy: 'Give the shifts from the cell to its neighbours',
  });
}

/** The solid phases, on the elements of `mesh` that are `kept`. */
export function sectionsOfPhases(
  phases: readonly Phase[],
  mesh: Mesh,
  kept: Int32Array,
  formulation: Formulation,
): Section[] {
  const places = placesIn(kept, elementCount(mesh));
  return phases.flatMap(({ name, material, frame, elements: all }) => {
    const left = all.filter((element) => places[element] >= 0);
    if (!material || left.length === 0) return [];
    const frames = framesOfSection(mesh, left, frame);
    return [{ name, material, formulation, frames, elements: left.map((e) => places[e]) }];
  });
}

async function create(spec: CellSpec, context: BuildContext): Promise<Cell> {
  const mesh = meshOfSource(await sourceOf(spec, context));
  const phases = await phasesOf(spec.phases, mesh, context);
  const voids = phases.filter(({ material }) => !material);
  const solid = new Uint8Array(elementCount(mesh)).fill(1);
  for (const { elements } of voids) for (const element of elements) solid[element] = 0;

  const { boundary, formulation } = spec;
  const { warn } = context;
  const domain = cellDomain(mesh, { boundary, lattice: latticeOf(spec, mesh), solid, warn });
  const pores = voids.map(({ name, elements }) =>
    voidConstituent(name, volumeMeter(mesh)(elements) / domain.volume),
  );
  const sections = sectionsOfPhases(phases, mesh, domain.elements, formulation);
  return new Cell(domain, sections, context, pores);
}

export const cell: MaterialType<typeof schema> = {
  type: 'cell',
  summary: 'A unit cell, solved by finite elements',
  schema,
  create,
};
