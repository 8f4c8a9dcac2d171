import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { itWith, root } from './helpers';

const addon = join(root, 'build', 'twoscale-mpi.node');
export const itWithMpi = itWith('sh', '-c', `command -v mpirun && test -f ${addon}`);

// Shared memory and loopback only.
const env = {
  ...process.env,
  OMPI_MCA_btl: 'self,vader',
  OMPI_MCA_pml: 'ob1',
  OMPI_MCA_oob_tcp_if_include: 'lo',
  OMPI_MCA_rmaps_base_oversubscribe: '1',
  OMPI_ALLOW_RUN_AS_ROOT: '1',
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: '1',
};

export function mpirun(ranks: number, args: string[]) {
  const command = [process.execPath, join(root, 'bin', 'twoscale.js'), ...args];
  return spawnSync('mpirun', ['-n', `${ranks}`, ...command], {
    env,
    encoding: 'utf8',
    timeout: 100_000,
  });
}
