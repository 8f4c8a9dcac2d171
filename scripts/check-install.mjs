// Installs the package in empty folders outside the clone, and runs FE² there in every way that
// users do. With --git it also installs the last commit from a git URL, which takes minutes.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { main, root } from './shell.mjs';

const { devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const typeScript = ['typescript', 'ts-node', '@types/node'].map(
  (name) => `${name}@${devDependencies[name]}`,
);

/** A user's shell knows nothing of this clone. */
const shell = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(?!config_(registry|cache))|TWOSCALE_)/.test(name),
    ),
  ),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.startsWith(root))
    .join(delimiter),
};

function output(cwd, [program, ...args], env = {}) {
  return execFileSync(program, args, {
    cwd,
    env: { ...shell, ...env },
    encoding: 'utf8',
    stdio: 'pipe',
  });
}

const job = JSON.stringify({
  materials: {
    resin: { type: 'plastic', E: 3000, nu: 0.35, yield: 30 },
    glass: { type: 'elastic', E: 72000, nu: 0.22 },
    cell: {
      type: 'cell',
      geometry: { type: 'laminate', thicknesses: [1, 1], elements: 'voxels', resolution: 2 },
      phases: { layer1: 'resin', layer2: 'glass' },
    },
  },
  analysis: {
    type: 'structure',
    mesh: 'strip.inp',
    sections: [{ set: 'strip', material: 'cell' }],
    steps: [
      {
        increments: 2,
        displacements: [
          { set: 'left', x: 0, y: 0, z: 0 },
          { set: 'right', x: 0.6 },
        ],
      },
    ],
  },
});
const printed = 'then((result) => console.log(JSON.stringify(result)))';
const typed = `import { type Job, run } from 'twoscale';
const job: Job<'structure'> = ${job};
// @ts-expect-error A misspelt key must not pass.
export const wrong: Job['materials'] = { a: { type: 'elastic', e: 1 } };
void run(job).then((result) => ({ ...result, steps: result.solver.steps + 0 })).${printed};`;
const files = {
  'package.json': '{ "private": true }',
  'tsconfig.json': JSON.stringify({
    compilerOptions: { strict: true, module: 'node16', target: 'es2022' },
  }),
  'job.json': job,
  'esm.mjs': `import { run } from 'twoscale';\nrun('job.json').${printed};`,
  'common.cjs': `require('twoscale').run('job.json').${printed};`,
  'typed.ts': typed,
  'module.mts': typed,
};
const commands = [
  ['npx', '--no', 'twoscale', 'run', 'job.json', '--json'],
  ['node', 'esm.mjs'],
  ['node', 'common.cjs'],
  ['npx', '--no', 'ts-node', 'typed.ts'],
];

function folderWithJob(parent) {
  const folder = mkdtempSync(join(parent, 'user-'));
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  cpSync('examples/meshes/notched-strip-hex8.inp', join(folder, 'strip.inp'));
  return folder;
}

const forceOf = (result) => result.history.reactions.right.at(-1)[0];

function check(parent, expected, { title, source, flags = [], env, backend }) {
  console.error(`Installing ${title}`);
  const folder = folderWithJob(parent);
  output(
    folder,
    ['npm', 'install', '--no-audit', '--no-fund', ...flags, source, ...typeScript],
    env,
  );
  output(folder, ['npx', '--no', '--', 'tsc', '--noEmit']);
  output(folder, ['node', '-e', "require('twoscale/job.schema.json')"]);
  for (const command of commands) {
    const result = JSON.parse(output(folder, command));
    if (result.backend !== backend || !(Math.abs(forceOf(result) / expected - 1) < 1e-9))
      throw new Error(
        `"${command.join(' ')}" gave ${forceOf(result)} on ${result.backend}, not ${expected} on ${backend}`,
      );
  }
  if (!existsSync(join(folder, 'job-results', 'report.html')))
    throw new Error('No report was written');
}

await main(() => {
  const parent = mkdtempSync(join(tmpdir(), 'twoscale-'));
  try {
    const [{ filename }] = JSON.parse(
      output(root, ['npm', 'pack', '--json', '--pack-destination', parent]),
    );
    const source = join(parent, filename);
    const inClone = ['node', join(root, 'bin/twoscale.js'), 'run', 'job.json', '--json'];
    const expected = forceOf(JSON.parse(output(folderWithJob(parent), inClone)));
    const ways = [
      {
        title: 'the tarball without scripts',
        source,
        flags: ['--ignore-scripts'],
        backend: 'wasm',
      },
      {
        title: 'the tarball without a compiler',
        source,
        env: { CC: 'false', CXX: 'false' },
        backend: 'wasm',
      },
      { title: 'the tarball', source, backend: 'native' },
    ];
    if (process.argv.includes('--git'))
      ways.push({
        title: 'from a git URL',
        source: `git+${pathToFileURL(root)}`,
        backend: 'native',
      });
    for (const way of ways) check(parent, expected, way);
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout ?? ''}`, { cause: error });
  } finally {
    rmSync(parent, { recursive: true, force: true });
  }
});
