import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { boxDeck } from '../test/support/box-mesh';
import { backends, root } from '../test/support/helpers';
import { glass, plasticResin } from '../test/support/materials';

const cell = { type: 'cell', mesh: 'cell.inp', phases: { a: 'resin', b: 'glass' } };
const materials = { glass, resin: plasticResin, cell };
const pull = {
  increments: 1,
  displacements: [
    { set: 'x0', x: 0, y: 0, z: 0 },
    { set: 'x1', x: 0.02 },
  ],
};
const voxels = { type: 'cell', image: 'a_4x4x2.raw', solver: 'voxel', phases: { 48: 'glass' } };

/** The last is refused after the core has made objects for it. */
const jobs = [
  { materials, analysis: { type: 'homogenize', material: 'cell' } },
  { materials: { glass, voxels }, analysis: { type: 'homogenize', material: 'voxels' } },
  { materials, analysis: { type: 'test', material: 'cell', path: [{ increments: 1, e11: 0.02 }] } },
  ...[pull, { increments: 1, forces: [{ set: 'x1', x: 1 }] }].map((step) => ({
    materials,
    analysis: {
      type: 'structure',
      mesh: 'cell.inp',
      sections: [{ set: 'all', material: 'resin' }],
      steps: [step],
    },
  })),
];
const files = {
  'cell.inp': boxDeck('hex8', [2, 2, 1], { phase: ([x]) => (x < 0.5 ? 'a' : 'b') }),
  'a_4x4x2.raw': '0'.repeat(32),
};

const program = `
  const { run } = require(process.argv[1]);
  const { jobs, files, backend } = JSON.parse(process.argv[2]);
  let refused = 0;
  async function after(runs) {
    for (let i = 0; i < runs; i++) {
      await run(jobs[i % jobs.length], { files, backend, threads: i % 5 < 2 ? 2 : 1 }).catch((error) => (refused += error.name === 'InputError' ? 1 : NaN));
      if (i % 50 === 49) gc();
    }
    for (let i = 0; i < 3; i++) await new Promise((resolve) => setTimeout(resolve, 20, gc()));
    return process.memoryUsage();
  }
  (async () => console.log(JSON.stringify({ before: await after(300), after: await after(1000), refused })))();`;

it.each(backends)('a thousand runs do not grow the memory of a process (%s)', (backend) => {
  const args = [
    '--expose-gc',
    '-e',
    program,
    join(root, 'dist', 'index.js'),
    JSON.stringify({ jobs, files, backend }),
  ];
  const { before, after, refused } = JSON.parse(
    spawnSync(process.execPath, args, { encoding: 'utf8' }).stdout,
  );
  const growth = (kind: string) => (after[kind] - before[kind]) / 2 ** 20;
  expect(refused).toBe(1300 / jobs.length);
  // Compiled code still adds a little.
  expect(growth('heapUsed')).toBeLessThan(3);
  expect(growth('external')).toBeLessThan(1);
  expect(growth('rss')).toBeLessThan(20);
});
