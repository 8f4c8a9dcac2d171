import { readFileSync } from 'node:fs';
import type { Core } from '../src/core/core';
import type { SparseMatrix } from '../src/core/sparse';
import type { Section } from '../src/fe/body';
import { cellBody, cellSupports, cellDomain } from '../src/homogenization/cell/domain';
import { readGmsh } from '../src/io/gmsh/read';
import { smallStrain } from '../src/material/kinematics';
import { LawMaterial } from '../src/material/law';
import { ElasticLaw } from '../src/material/laws/elastic';
import { stiffnessOf } from '../src/material/parts/elasticity';
import { glass, resin } from './cells';

/** The elastic stiffness matrix of a cell of resin and glass, and its fixed nodal unknowns. */
export function cellMatrix(core: Core, file: string): { matrix: SparseMatrix; fixed: Uint8Array } {
  const mesh = readGmsh(readFileSync(file), file);
  const sections = mesh.elementSets.map(({ name = '', members }): Section => {
    const stiffness = stiffnessOf(name === 'matrix' ? resin : glass);
    const material = new LawMaterial(new ElasticLaw({ stiffness }));
    return { name, elements: members, material, formulation: 'standard' };
  });
  const body = cellBody(core, cellDomain(mesh), smallStrain, sections);
  const matrix = body.kernels.createMatrix();
  for (const block of body.blocks)
    body.addStiffness(block, block.section.material.properties().stiffness, true, matrix);
  return { matrix, fixed: cellSupports(body).subarray(0, body.kernels.nodalSize) };
}
