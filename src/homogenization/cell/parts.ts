/** From a mesh and its phases to the solid that a cell solves, and the pores that it leaves out. */

import type { Section } from '../../fe/body';
import type { Formulation } from '../../fe/formulation';
import { framesOfSection } from '../../fe/section-frames';
import type { Constituent } from '../../material/material';
import { elementCount, type Mesh } from '../../mesh/mesh';
import { placesIn } from '../../mesh/subset';
import { volumeMeter } from '../../mesh/volumes';
import { voidConstituent } from './constituents';
import { type CellDomain, cellDomain, type DomainOptions } from './domain';
import type { Phase } from './phases';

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

export function partsOf(
  mesh: Mesh,
  phases: readonly Phase[],
  formulation: Formulation,
  options: Omit<DomainOptions, 'solid'>,
): { domain: CellDomain; sections: Section[]; pores: Constituent[] } {
  const voids = phases.filter(({ material }) => !material);
  const solid = new Uint8Array(elementCount(mesh)).fill(1);
  for (const { elements } of voids) for (const element of elements) solid[element] = 0;
  const domain = cellDomain(mesh, { ...options, solid });
  const pores = voids.map(({ name, elements }) =>
    voidConstituent(name, volumeMeter(mesh)(elements) / domain.volume),
  );
  return { domain, sections: sectionsOfPhases(phases, mesh, domain.elements, formulation), pores };
}
