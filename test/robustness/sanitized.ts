/** What scripts/sanitize.mjs runs. A sanitizer ends the process at its first finding. */

import { nodeHost } from '../../src/node/host';
import { runOn } from '../../src/node/run';
import { factors, multigrid, runSpoiled, runValid, sessions, voxels } from './core-calls';
import { seeds } from './random';

/** Between them they have each solver, quadratic elements, dyads, nodal terms and shells. */
const examples = 'homogenize random-fibres conduction plate-cell loaded-part torsion-sector';

/** Large enough to be shared among threads. */
const threaded = [
  factors(9),
  multigrid(false),
  multigrid(true),
  voxels(24, 3, 0),
  voxels(22, 3, 2),
];

async function main(sanitizer: string) {
  for (const session of threaded) {
    const backend = await nodeHost.openBackend('native', 4);
    runValid(backend, session);
    backend.close();
  }
  for (const example of sanitizer === 'thread' ? ['homogenize'] : examples.split(' ')) {
    console.error(`${sanitizer}: ${example}`);
    await runOn(nodeHost, `examples/${example}/job.yaml`, { backend: 'native', threads: 3 });
  }
  for (const [name, session, runs] of sanitizer === 'thread' ? [] : sessions) {
    console.error(`${sanitizer}: wrong calls of ${name}`);
    const calls = runValid(await nodeHost.openBackend('native', 1), session).length;
    for (const seed of seeds(3 * runs)) {
      const backend = await nodeHost.openBackend('native', 1);
      runSpoiled(backend, session, calls, seed);
      backend.close();
    }
  }
  console.error(`${sanitizer}: no findings`);
}

void main(process.argv[2]);
