/** The notched strip with the plastic short-fibre cell: 720 cells, 10 increments. */

import { join } from 'node:path';
import type { Job, Result } from '../../src';
import { plasticShortFibre, shortFibreMesh } from '../cells';
import {
  type Comparison,
  isInstalled,
  measure,
  requireAgreement,
  root,
  runCommand,
  scratch,
  type Suite,
} from '../harness';
import { runCalculix, writeCalculixDeck } from '../peers/calculix';

const [cells, increments] = [720, 10];

const job: Job = {
  materials: plasticShortFibre,
  analysis: {
    type: 'structure',
    mesh: join(root, 'examples', 'meshes', 'notched-strip-hex8.inp'),
    sections: [{ set: 'strip', material: 'cell' }],
    steps: [
      {
        increments,
        displacements: [
          { set: 'left', x: 0, y: 0, z: 0 },
          { set: 'right', x: 1.2 },
        ],
      },
    ],
  },
};

export const suite: Suite = () => {
  const folder = scratch('fe2');
  const forces: number[] = [];
  const time = (...flags: string[]): ReturnType<typeof measure> =>
    measure(() => {
      const { history } = runCommand(job, folder, flags) as Result<'structure'>;
      forces.push(history.reactions.right[increments][0]);
      requireAgreement(forces[forces.length - 1], forces[0], 1e-8);
    });
  writeCalculixDeck(shortFibreMesh, folder);
  const calculix = isInstalled('ccx')
    ? measure(() => [1, 2, 3].map(() => runCalculix(folder, 1)))
    : undefined;
  const [two, one] = [time('--threads', '2'), time('--threads', '1')];
  const wasm = time('--threads', '2', '--backend', 'wasm');

  const rows: Comparison[] = [
    {
      work: 'processor time for a cell and increment',
      ours: two.processor / (cells * increments),
      peer: 'CalculiX',
      theirs: calculix && calculix.processor / (3 * increments),
      target: 20,
    },
    { work: 'two threads', ours: two.wall, peer: 'one thread', theirs: one.wall, target: 1.8 },
    {
      work: 'WASM, processor time',
      ours: wasm.processor,
      peer: 'one thread',
      theirs: one.processor,
      target: 1 / 3,
    },
  ];
  return Promise.resolve(rows);
};
