/**
 * A run under mpirun or srun. Rank 0 runs the job, with one worker thread for its own share of the
 * cells; every other rank is one worker. An empty message says that its sender is done.
 */

import { existsSync } from 'node:fs';
import { constants } from 'node:os';
import { join } from 'node:path';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { deserialize, serialize } from 'node:v8';
import { InputError } from '../base/errors';
import type { Host } from '../job/host';
import type { Reply, Request, WorkerLink, WorkerListener } from '../parallel/protocol';
import { serve } from '../parallel/server';
import { nodeHost, packageRoot } from './host';

/** What native/mpi/mpi.cpp exports. */
interface Mpi {
  start(): [rank: number, size: number];
  send(rank: number, bytes: Buffer): void;
  sending(): boolean;
  receive(): [rank: number, bytes: Buffer] | undefined;
  finish(): void;
}

const farewell = Buffer.alloc(0);

/** How many processes the launcher started, as Open MPI, MPICH and Slurm tell it. */
export function launchedRanks(): number {
  const { OMPI_COMM_WORLD_SIZE, PMI_SIZE, SLURM_STEP_NUM_TASKS } = process.env;
  return Number(OMPI_COMM_WORLD_SIZE ?? PMI_SIZE ?? SLURM_STEP_NUM_TASKS ?? 1);
}

function loadMpi(): Mpi {
  const file = join(packageRoot, 'build', 'twoscale-mpi.node');
  if (!existsSync(file))
    throw new InputError('this runs under an MPI launcher, but the MPI addon has not been built', {
      remedy: `Load your MPI, and run "npm run build:mpi" in ${packageRoot}`,
    });
  const module = { exports: {} };
  // Open MPI's plug-ins look for its symbols in the whole process.
  process.dlopen(module, file, constants.dlopen.RTLD_NOW | constants.dlopen.RTLD_GLOBAL);
  return module.exports as Mpi;
}

/** Hands over messages until `expected` ranks have said farewell and all our own are gone. */
async function listen(
  mpi: Mpi,
  expected: number,
  deliver: (rank: number, message: unknown) => void,
): Promise<void> {
  for (let left = expected; left > 0 || mpi.sending();) {
    const [rank, bytes] = mpi.receive() ?? [];
    if (rank === undefined || !bytes) await (mpi.sending() ? setImmediate() : setTimeout(1));
    else if (bytes.length === 0) left--;
    else deliver(rank, deserialize(bytes));
  }
}

async function work(mpi: Mpi): Promise<void> {
  const handle = serve(
    (name) => nodeHost.openBackend(name, 1),
    (reply) => mpi.send(0, serialize(reply)),
    nodeHost.loadModule,
  );
  let answered = Promise.resolve();
  await listen(mpi, 1, (_, request) => void (answered = handle(request as Request)));
  await answered;
  mpi.send(0, farewell);
  await listen(mpi, 0, () => undefined);
}

async function lead(mpi: Mpi, ranks: number, run: (host: Host) => Promise<void>): Promise<void> {
  const listeners = new Map<number, WorkerListener>();
  let started = 0;
  const startWorker = (listener: WorkerListener): WorkerLink => {
    const rank = started++;
    if (rank === 0) return nodeHost.startWorker(listener);
    listeners.set(rank, listener);
    return {
      send: (request) => mpi.send(rank, serialize(request)),
      stop: () => void listeners.delete(rank),
    };
  };
  const listening = listen(mpi, ranks - 1, (rank, reply) =>
    listeners.get(rank)?.reply(reply as Reply),
  );
  try {
    await run({ ...nodeHost, cores: 1, ranks, startWorker });
  } finally {
    for (let rank = 1; rank < ranks; rank++) mpi.send(rank, farewell);
    await listening;
  }
}

/** Calls `run` on rank 0 alone, with a host whose workers are the ranks. */
export async function runOnRanks(run: (host: Host) => Promise<void>): Promise<void> {
  const mpi = loadMpi();
  const [rank, size] = mpi.start();
  try {
    if (size !== launchedRanks())
      throw new InputError(`${launchedRanks()} processes were started, but MPI sees ${size}`, {
        remedy:
          'Use the launcher of the MPI that the addon was built with; for srun, add --mpi=pmix',
      });
    await (rank === 0 ? lead(mpi, size, run) : work(mpi));
  } finally {
    mpi.finish();
  }
}
