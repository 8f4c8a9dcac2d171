/** CalculiX (Debian: calculix-ccx) on a plastic, periodic tet4 cell under uniaxial stress. */

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cellDomain } from '../../src/homogenization/cell/domain';
import { readGmsh } from '../../src/io/gmsh/read';
import { indexPairs } from '../../src/math/voigt';
import { type Mesh, nodeCount } from '../../src/mesh/mesh';
import { glass, plasticity, resin } from '../cells';
import { execute } from '../harness';

/** u(image) − u(original) = E · (x(image) − x(original)), with E on two control nodes. */
function equations(mesh: Mesh, control: number): string[] {
  const { master } = cellDomain(mesh).constraints;
  const x = mesh.coordinates;
  const originals = new Map<number, number>();
  const lines = ['*EQUATION'];
  master.forEach((group, node) => {
    const original = originals.get(group);
    if (original === undefined) return void originals.set(group, node);
    for (let i = 0; i < 3; i++) {
      const terms = [`${node + 1},${i + 1},1`, `${original + 1},${i + 1},-1`];
      indexPairs.forEach(([a, b], k) => {
        const j = a === i ? b : a;
        const jump = (x[3 * node + j] - x[3 * original + j]) / (k < 3 ? 1 : 2);
        if ((a === i || b === i) && Math.abs(jump) > 1e-6)
          terms.push(`${control + Math.floor(k / 3)},${(k % 3) + 1},${(-jump).toPrecision(12)}`);
      });
      lines.push(String(terms.length), ...terms);
    }
  });
  return lines;
}

export function writeCalculixDeck(meshFile: string, folder: string): void {
  const mesh = readGmsh(readFileSync(meshFile), meshFile);
  const control = nodeCount(mesh) + 1;
  const nodes = Array.from({ length: nodeCount(mesh) }, (_, node) => {
    const position = [...mesh.coordinates.subarray(3 * node, 3 * node + 3)];
    return [node + 1, ...position.map((value) => value.toPrecision(12))].join();
  });
  const elements = mesh.elementSets.flatMap(({ name, members }) => [
    `*ELEMENT,TYPE=C3D4,ELSET=${name}`,
    ...[...members].map((e) =>
      [e + 1, ...mesh.blocks[0].nodes.subarray(4 * e, 4 * e + 4).map((n) => n + 1)].join(),
    ),
  ]);
  const deck = [
    ...['*NODE', ...nodes, '*NODE,NSET=CONTROL', `${control},0,0,0`, `${control + 1},0,0,0`],
    ...elements,
    ...equations(mesh, control),
    `*MATERIAL,NAME=RESIN\n*ELASTIC\n${resin.E},${resin.nu}`,
    `*PLASTIC\n${plasticity.yield},0\n${plasticity.yield + plasticity.H},1`,
    `*MATERIAL,NAME=GLASS\n*ELASTIC\n${glass.E},${glass.nu}`,
    '*SOLID SECTION,ELSET=MATRIX,MATERIAL=RESIN\n*SOLID SECTION,ELSET=FIBRE,MATERIAL=GLASS',
    '*BOUNDARY\n1,1,3',
    `*STEP\n*STATIC,DIRECT\n0.1,1.\n*BOUNDARY\n${control},1,1,0.02`,
    '*NODE PRINT,NSET=CONTROL\nU\n*END STEP\n',
  ];
  writeFileSync(join(folder, 'cell.inp'), deck.join('\n'));
}

/** Runs the deck, and returns e22 at the end. */
export function runCalculix(folder: string, threads: number): number {
  const env = { ...process.env, OMP_NUM_THREADS: `${threads}`, OPENBLAS_NUM_THREADS: '1' };
  execute('ccx', ['cell'], { cwd: folder, env });
  const rows = readFileSync(join(folder, 'cell.dat'), 'utf8').trim().split('\n');
  return Number(rows[rows.length - 2].trim().split(/\s+/)[2]);
}
