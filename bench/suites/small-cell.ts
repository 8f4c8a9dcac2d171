/** The short-fibre cell of 7,068 tetrahedra. */

import type { Job, Result } from '../../src';
import { Core } from '../../src/core/core';
import { SparseFactor, SymbolicFactor } from '../../src/core/sparse';
import { nodeHost } from '../../src/node/host';
import { cellMatrix } from '../cell-matrix';
import { plasticShortFibre, shortFibreMesh } from '../cells';
import {
  type Comparison,
  isInstalled,
  median,
  mediansInTurn,
  requireAgreement,
  runCommand,
  scratch,
  type Suite,
} from '../harness';
import { runCalculix, writeCalculixDeck } from '../peers/calculix';
import { runCholmod } from '../peers/cholmod';

const job: Job = {
  materials: plasticShortFibre,
  analysis: { type: 'test', material: 'cell', path: [{ increments: 10, e11: 0.02 }] },
};

function plasticTest(): Comparison[] {
  const folder = scratch('small-cell');
  const e22 = (runCommand(job, folder) as Result<'test'>).history.strain[10][1];
  writeCalculixDeck(shortFibreMesh, folder);
  const ours =
    (...flags: string[]) =>
    (): unknown =>
      runCommand(job, folder, flags);
  const calculix = (threads: number) => (): void =>
    requireAgreement(e22, runCalculix(folder, threads), 1e-4);

  const work = 'plastic test, whole process';
  const [oneThread, twoThreads, wasm, ...peer] = mediansInTurn(7, [
    ours('--backend', 'native', '--threads', '1'),
    ours('--backend', 'native', '--threads', '2'),
    ours('--backend', 'wasm'),
    ...(isInstalled('ccx') ? [calculix(1), calculix(2)] : []),
  ]);
  return [
    {
      work: `${work}, 2 threads`,
      ours: twoThreads,
      peer: 'CalculiX',
      theirs: peer[1],
      target: 4,
    },
    {
      work: `${work}, 1 thread`,
      ours: oneThread,
      peer: 'CalculiX',
      theirs: peer[0],
      target: 4,
    },
    { work: `${work}, WASM`, ours: wasm, peer: 'native', theirs: oneThread, target: 1 / 3.5 },
  ];
}

async function factorization(threads: number): Promise<Comparison> {
  const core = new Core(await nodeHost.openBackend('native', threads));
  const { matrix, fixed } = cellMatrix(core, shortFibreMesh);
  const factor = new SparseFactor(core, new SymbolicFactor(matrix));
  const ours = median(51, () => factor.factorize(matrix, fixed, true));
  const x = new Float64Array(matrix.shape.size).fill(1);
  factor.solve(x);
  // So small a matrix may be quicker on one thread; the peer gets its better time.
  const runs = [1, threads].flatMap((count) => runCholmod(matrix, count, 51) ?? []);
  const peer = runs.sort((a, b) => a.factorization - b.factorization).at(0);
  if (peer) requireAgreement(x[matrix.shape.nodalSize - 1], peer.probe, 1e-9);
  core.backend.close();
  const work = `factorization, ${threads} thread${threads > 1 ? 's' : ''}`;
  return { work, ours, peer: 'CHOLMOD', theirs: peer?.factorization, target: 1 };
}

export const suite: Suite = async () => [
  ...plasticTest(),
  await factorization(2),
  await factorization(1),
];
