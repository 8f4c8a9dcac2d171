/** The stiffness of large linear cells, as whole processes. They are read from ../shared/data. */

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Job, Result } from '../../src';
import { Core } from '../../src/core/core';
import { nodeHost } from '../../src/node/host';
import reference from '../../test/data/reference.json';
import { cellMatrix } from '../cell-matrix';
import { glass, resin } from '../cells';
import {
  type Comparison,
  execute,
  median,
  requireAgreement,
  root,
  runCommand,
  scratch,
  type Suite,
} from '../harness';
import { runCholmod } from '../peers/cholmod';
import { runFans } from '../peers/fans';
import { hasPython, python } from '../peers/python';

const folder = join(root, '..', 'shared', 'data', 'cells');

/** Our time on two threads, and the row that compares WASM with one native thread. */
function timed(
  name: 'sphere-tet10.msh' | 'spheres-128.npy',
  repeats: number,
): [number, Comparison] {
  const file = join(folder, name);
  const cell = name.endsWith('msh')
    ? { mesh: file, phases: { 1: 'resin', 2: 'glass' } as Record<string, string> }
    : { image: file, phases: { 0: 'resin', 1: 'glass' } };
  const job: Job = {
    materials: {
      resin: { type: 'elastic', ...resin },
      glass: { type: 'elastic', ...glass },
      cell: { type: 'cell', ...cell },
    },
    analysis: { type: 'homogenize', material: 'cell', fields: 'none' },
  };
  const time = (count: number, ...flags: string[]): number =>
    median(count, () => {
      const { stiffness } = runCommand(job, scratch('large-cells'), flags) as Result<'homogenize'>;
      for (const i of [0, 3])
        requireAgreement(stiffness[i][i], reference[name].stiffness[i][i], 1e-5);
    });
  const [theirs, ours] = [time(1, '--threads', '1'), time(1, '--backend', 'wasm')];
  return [
    time(repeats, '--threads', '2'),
    { work: `${name}, WASM`, ours, peer: 'native', theirs, target: 1 / 3 },
  ];
}

async function mesh(): Promise<Comparison[]> {
  const work = 'sphere-tet10.msh';
  const file = join(folder, work);
  const [ours, wasm] = timed(work, 5);
  const core = new Core(await nodeHost.openBackend('native', 1));
  const run = runCholmod(cellMatrix(core, file).matrix, 2, 1);
  core.backend.close();
  const cholmod = run && run.ordering + run.factorization + run.solves;
  const runFedoo = (): void => {
    const c11 = Number(execute(python, [join(root, 'bench', 'peers', 'fedoo-cell.py'), file]));
    requireAgreement(c11, reference[work].stiffness[0][0], 1e-5);
  };
  const fedoo = hasPython('fedoo', 'pypardiso', 'meshio') ? median(1, runFedoo) : undefined;
  return [
    { work, ours, peer: 'CHOLMOD', theirs: cholmod, target: 4 },
    { work, ours, peer: 'fedoo', theirs: fedoo, target: 5 },
    wasm,
  ];
}

function voxels(): Comparison[] {
  const work = 'spheres-128.npy';
  const [ours, wasm] = timed(work, 3);
  const fans = runFans(join(folder, work));
  if (fans) requireAgreement(fans.c11, reference[work].stiffness[0][0], 1e-4);
  return [{ work, ours, peer: 'FANS', theirs: fans?.seconds, target: 3 }, wasm];
}

export const suite: Suite = async () =>
  existsSync(folder) ? [...(await mesh()), ...voxels()] : [];
